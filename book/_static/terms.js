// Show a term's definition beside its link, on hover, on focus and at a first tap.
// scripts/book_glossary.py supplies DEFINITIONS.
"use strict";

addEventListener("DOMContentLoaded", () => {
  const EDGE = 8; // pixels that are kept clear at the sides of the window
  const LINGER = 200; // milliseconds in which the pointer can cross from the link to the box
  const box = Object.assign(document.createElement("div"), { id: "definition", hidden: true });
  box.setAttribute("role", "tooltip");
  document.body.append(box);
  let shownFor = null;
  let timer;

  function place(link) {
    const lines = [...link.getClientRects()];
    const [first, last] = [lines[0], lines.at(-1)];
    const fitsBelow = last.bottom + box.offsetHeight < innerHeight || first.top < box.offsetHeight;
    const top = fitsBelow ? last.bottom : first.top - box.offsetHeight;
    const rightmost = document.documentElement.clientWidth - box.offsetWidth - EDGE;
    const left = Math.max(EDGE, Math.min((fitsBelow ? last : first).left, rightmost));
    box.style.top = `${top + scrollY}px`;
    box.style.left = `${left + scrollX}px`;
  }

  function hide() {
    clearTimeout(timer);
    shownFor?.removeAttribute("aria-describedby");
    shownFor = null;
    box.hidden = true;
  }

  function hideSoon() {
    clearTimeout(timer);
    if (shownFor !== document.activeElement) timer = setTimeout(hide, LINGER);
  }

  function show(link) {
    hide();
    shownFor = link;
    link.setAttribute("aria-describedby", box.id);
    window.MathJax?.typesetClear?.([box]);
    box.innerHTML = DEFINITIONS[link.hash.slice(1)];
    box.hidden = false;
    window.MathJax?.typeset?.([box]);
    place(link);
  }

  const unlessTouch = (action) => (event) => event.pointerType === "touch" || action();
  for (const link of document.querySelectorAll('article a[href^="glossary.html#"]')) {
    let firstTap = false; // a finger cannot hover, so only its second tap follows the link
    link.addEventListener("pointerdown", (event) => {
      firstTap = event.pointerType === "touch" && shownFor !== link;
    });
    link.addEventListener("click", (event) => {
      if (!firstTap) return;
      firstTap = false;
      event.preventDefault();
      show(link);
    });
    link.addEventListener("pointerenter", unlessTouch(() => show(link)));
    link.addEventListener("pointerleave", unlessTouch(hideSoon));
    link.addEventListener("focus", () => show(link));
    link.addEventListener("blur", hide);
  }
  box.addEventListener("pointerenter", () => clearTimeout(timer));
  box.addEventListener("pointerleave", unlessTouch(hideSoon));
  addEventListener("keydown", (event) => event.key === "Escape" && hide());
  addEventListener("pointerdown", ({ target }) => box.contains(target) || shownFor?.contains(target) || hide());
  addEventListener("resize", () => shownFor && place(shownFor));
});
