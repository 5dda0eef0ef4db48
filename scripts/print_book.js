// Run in the browser by print_book.py: replace the open page by the whole book.
"use strict";

// Ids repeat from page to page, so each takes its page's name.
const idIn = (page, id) => `${page}--${decodeURIComponent(id).replace(/\W/g, "-")}`;
// An appendix has none.
const numberOf = (page) => parseInt(page.querySelector("h1").textContent);
// A blank for fillInPages.
const pageOf = (id) => `<span class="number" data-of="${id}"></span>`;

// Folded code only draws or sets up, and is left out. Where the text speaks of it, a note says so.
function leaveOutFoldedCode(article) {
  const speaksOfIt = (text) => text?.matches("p") && /\bfolded\s+(cell|code|set-up)/.test(text.textContent);
  for (const code of article.querySelectorAll("details.hide .cell_input")) {
    const cell = code.closest(".cell");
    code.remove();
    if ([cell.previousElementSibling, cell.nextElementSibling].some(speaksOfIt) && !cell.querySelector("figure")) {
      cell.insertAdjacentHTML("beforebegin", '<p class="left-out">Folded code: see the chapter’s notebook.</p>');
    }
    if (!cell.querySelector(".cell_output")) cell.remove();
  }
}

// Everything else is open on paper, so "the folded table" becomes "the table".
function unfold(article) {
  const all = (selector) => article.querySelectorAll(selector);
  all("details.hide").forEach((fold) => fold.replaceWith(...fold.childNodes));
  all("details").forEach((fold) => (fold.open = true));
  all(".dropdown, .toggle").forEach((fold) => fold.classList.remove("dropdown", "toggle"));
  const texts = article.ownerDocument.createTreeWalker(article, NodeFilter.SHOW_TEXT);
  while (texts.nextNode()) {
    texts.currentNode.data = texts.currentNode.data.replace(/\b([Tt]he|[Aa]) folded (?!cell|code|set-up)/g, "$1 ");
  }
}

// On paper a solution cannot be folded, so it is kept away from its exercise.
function gatherSolutions(article) {
  const solutions = article.querySelectorAll("div.solution");
  if (!solutions.length) return;
  const section = solutions[0].parentNode;
  section.insertAdjacentHTML("beforeend", "<h3>Solutions</h3>");
  section.append(...solutions);
}

// Each line of code carries its own background. A box round them all would be left behind, empty,
// when its first lines move on to the next page.
function splitIntoLines(code) {
  const lines = code.innerHTML.replace(/\n$/, "").split("\n");
  code.innerHTML = lines.map((line) => `<span class="line">${line}\n</span>`).join("");
}

// Point a link into the joined book. One to a page that is not printed becomes plain text.
function relink(link, name, names) {
  const [, file, id = ""] = link.getAttribute("href").match(/^([^#]*)(?:#(.*))?$/);
  const page = file.replace(/\.html$/, "") || name;
  if (names.includes(page)) return link.setAttribute("href", `#${idIn(page, id)}`);
  if (!link.querySelector("code")) link.append(" (on the website)");
  link.replaceWith(...link.childNodes);
}

function chapter({ name, part, html }, names) {
  const article = new DOMParser().parseFromString(html, "text/html").querySelector("article");
  const all = (selector) => article.querySelectorAll(selector);
  const screenOnly = `.screen-only, details.hide > summary, .headerlink, .whole-pdf, .toctree-wrapper,
    .time-slider .controls, .time-slider img[style*="display:none"]`;
  all(screenOnly).forEach((each) => each.remove());
  leaveOutFoldedCode(article);
  unfold(article);
  gatherSolutions(article);
  all(".highlight > pre").forEach(splitIntoLines);
  all('[id]:not([id="proof"])').forEach((each) => (each.id = idIn(name, each.id)));
  all('a[href]:not([href*="://"])').forEach((link) => relink(link, name, names));
  const opening = part && `<p class="part">${part}</p>`;
  return `<div class="chapter" id="${idIn(name, "")}">${opening}${article.innerHTML}</div>`;
}

// Paper has no links, so each says where it leads. Terms and works cited are found by the alphabet,
// and the number of a result, figure, equation or exercise begins with its chapter's.
function sayWhereItLeads(link) {
  const words = link.textContent.trim();
  if (/^#(glossary|references)--./.test(link.hash) || link.matches(".named-result")) return;
  if (/^(\w+\.?\s|\()\d+\.\d+\b/.test(words)) return;
  const target = document.getElementById(link.hash.slice(1));
  const number = target.matches(".chapter") && numberOf(target);
  if (number && RegExp(`(^|[Cc]hapters?\\s)${number}\\b`).test(words)) return;
  const where = number && !/chapter/.test(words) ? `chapter&nbsp;${number}` : `p.&nbsp;${pageOf(target.id)}`;
  const inBrackets = /\([^)]*$/.test(link.previousSibling?.textContent ?? "");
  link.insertAdjacentHTML("afterend", inBrackets ? `, ${where}` : ` (${where})`);
}

// A reader who is sent to a chapter finds its title at the foot of each of its pages.
function runningFoot(page) {
  page.style.page = `page-${page.id}`;
  const title = JSON.stringify(page.querySelector("h1").textContent);
  return `@page page-${page.id} { @bottom-left { content: ${title}; } }`;
}

function entries({ name, part }) {
  const page = document.getElementById(idIn(name, ""));
  const entry = (level, id, heading) =>
    `<a class="${level}" href="#${id}"><span>${heading.innerHTML}</span>${pageOf(id)}</a>`;
  const sections = [...page.querySelectorAll("section > h2")].filter(
    (heading) => numberOf(page) && !["Summary", "Exercises", "Further reading"].includes(heading.textContent),
  );
  return [
    part && `<p class="part">${part}</p>`,
    entry("major", page.id, page.querySelector("h1")),
    ...sections.map((heading) => entry("minor", heading.parentNode.id, heading)),
  ].join("");
}

async function joinPages(pages) {
  await MathJax.startup.promise;
  const title = document.querySelector("h1").firstChild.textContent;
  const notice = document.querySelector(".extra_footer").firstChild.textContent;
  const picture = document.querySelector("#fig-opening img").outerHTML;
  const names = pages.map((page) => page.name);
  document.title = title;
  document.body.innerHTML = `<div class="bd-content"><article class="bd-article">
    <div class="cover"><p class="name">${title}</p>
      <p>A companion to Sridhar and Poor’s<br><em>Sequential Estimation of Network Cascades</em></p>
      ${picture}<p class="notice">${notice}</p></div>
    <div class="chapter" id="contents"><h1>Contents</h1></div>
    ${pages.map((page) => chapter(page, names)).join("")}</article></div>`;
  document.querySelectorAll('.chapter a[href^="#"]').forEach(sayWhereItLeads);
  const feet = [...document.querySelectorAll(".chapter")].map(runningFoot);
  document.head.insertAdjacentHTML("beforeend", `<style>${feet.join("")}</style>`);
  document.getElementById("contents").insertAdjacentHTML("beforeend", pages.map(entries).join(""));
  MathJax.typesetClear();
  await MathJax.typesetPromise();
  await Promise.all([...document.images].map((image) => image.decode()));
  await document.fonts.ready;
}

// Fill in the page numbers, and return whether any needed more room, which may have moved the text.
// Room is never taken back, so repeating this comes to an end.
function fillInPages(numbers) {
  let moved = false;
  for (const blank of document.querySelectorAll(".number[data-of]")) {
    const number = numbers[blank.dataset.of];
    if (!number) throw new Error(`The PDF has no page for ${blank.dataset.of}.`);
    blank.textContent = number;
    if (blank.textContent.length > (parseInt(blank.style.width) || 0)) {
      blank.style.width = `${blank.textContent.length}ch`;
      moved = true;
    }
  }
  return moved;
}

// Set these chapters' lines a little closer, and return whether there was anything left to try.
function tighten(ids) {
  // The last is print_book.css's spacing again, since a scrap that stays has only been made smaller.
  const SPACINGS = ["", "1.25", "1.2", "1.15", "inherit"];
  let moved = false;
  for (const { style } of ids.map((id) => document.getElementById(id))) {
    const next = SPACINGS[SPACINGS.indexOf(style.lineHeight) + 1];
    if (next) {
      style.lineHeight = next;
      moved = true;
    }
  }
  return moved;
}
