// Two mends to the theme: formulas and tables on a narrow screen, and search snippets.
"use strict";

// On a phone, a formula that nearly fits is set smaller. Losing its last symbols could mislead.
function shrinkToFit() {
  const SMALLEST = 0.8;
  const formulas = [...document.querySelectorAll("article .math mjx-math")];
  formulas.forEach((formula) => (formula.style.fontSize = ""));
  if (!matchMedia("(max-width: 540px)").matches) return;
  // A display has its container's width. An inline formula has the line, less room for a stop.
  const room = (formula) =>
    formula.closest("div.math") ? formula.parentNode.clientWidth - 2 : 0.95 * formula.closest("p, section").clientWidth;
  const scales = formulas.map((formula) => room(formula) / formula.offsetWidth);
  scales.forEach((scale, index) => {
    if (SMALLEST <= scale && scale < 1) formulas[index].style.fontSize = `${scale}em`;
  });
}

// Whatever is too wide for the screen says so, and can be scrolled from the keyboard.
function markScrolling() {
  shrinkToFit();
  const tooLong = (math) => math.offsetWidth > math.closest("p, section").clientWidth;
  const inline = [...document.querySelectorAll("article span.math mjx-math")];
  inline.filter(tooLong).forEach((math) => math.parentNode.classList.add("too-long"));
  const blocks = new Set();
  for (let scroller of document.querySelectorAll("article :is(mjx-container, table)")) {
    while (scroller && getComputedStyle(scroller).overflowX === "visible") {
      scroller = scroller.parentElement;
    }
    if (scroller?.closest("article") && scroller.scrollWidth > scroller.clientWidth + 1) {
      scroller.tabIndex = 0;
      blocks.add(scroller.closest("div.math, p") ?? scroller);
    }
  }
  for (const cue of document.querySelectorAll(".scroll-cue")) {
    if (!blocks.delete(cue.previousElementSibling)) cue.remove();
  }
  for (const block of blocks) {
    block.insertAdjacentHTML("afterend", '<p class="scroll-cue">scroll for the rest →</p>');
  }
}

// Sphinx cuts a snippet out of the raw text, TeX and all. This one takes whole words and whole
// formulas from the first paragraph that matches, and has the formulas typeset.
function searchSnippet(html, keywords, anchor) {
  const main = new DOMParser().parseFromString(html, "text/html").querySelector("article");
  if (!main) return null;
  main.querySelectorAll(".headerlink, div.math, summary, script, style").forEach((e) => e.remove());
  const formulas = [...main.querySelectorAll("span.math")].map((formula, index) => {
    formula.replaceWith(`\uE000${index}\uE000`);
    return formula.textContent;
  });
  const target = anchor ? main.ownerDocument.getElementById(anchor.slice(1)) : null;
  const scope = (target?.matches("dt") ? target.parentNode : target) || main;
  const matches = (text) => [...keywords].some((key) => text.toLowerCase().includes(key));
  const paragraphs = [...scope.querySelectorAll("p")].map((p) => p.textContent);
  const words = (paragraphs.find(matches) ?? paragraphs[0] ?? "").split(/\s+/);
  const first = Math.max(0, words.findIndex(matches) - 15);
  const shown = words.slice(first, first + 40).join(" ");
  const text = (first ? "… " : "") + shown + (first + 40 < words.length ? " …" : "");

  const snippet = Object.assign(document.createElement("p"), { className: "context" });
  text.split("\uE000").forEach((part, index) => {
    if (index % 2 === 0) return snippet.append(part);
    const span = snippet.appendChild(document.createElement("span"));
    // Wait until Sphinx has highlighted the keywords, or it would cut the TeX in two.
    setTimeout(async () => {
      await typeset;
      span.textContent = formulas[part];
      MathJax.typeset([span]);
    });
  });
  return snippet;
}

const typeset = new Promise((done) => addEventListener("load", done)).then(
  () => window.MathJax?.startup?.promise,
);
typeset.then(() => {
  // The article changes size when the window does, and when a fold opens.
  const article = document.querySelector("article");
  if (article) new ResizeObserver(() => requestAnimationFrame(markScrolling)).observe(article);
});
addEventListener("DOMContentLoaded", () => {
  if (typeof Search !== "undefined") Search.makeSearchSummary = searchSnippet;
});
