"use strict";
const place = (element) => ({ element, from: +element.dataset.from, to: +element.dataset.to });
const within = (inner, outer) => outer.from <= inner.from && inner.to <= outer.to;
const columns = [...document.querySelectorAll("pre")].map((pre) => ({
  pre,
  parts: [...pre.querySelectorAll("span")].map(place),
}));
let held = null;

// Where nothing is left of a piece of source, the parts made from the least source around it.
function around(parts, chosen) {
  const outer = parts.filter((part) => within(chosen, part));
  const least = outer.reduce((size, part) => Math.min(size, part.to - part.from), Infinity);
  return outer.filter((part) => part.to - part.from === least);
}

function reveal(pre, element) {
  const top = element.offsetTop - pre.scrollTop;
  if (top < 0 || top > pre.clientHeight - 40) pre.scrollTop += top - pre.clientHeight / 3;
}

function show(element) {
  for (const old of document.querySelectorAll(".lit, .near")) old.removeAttribute("class");
  if (!element) return;
  const chosen = place(element);
  for (const { pre, parts } of columns) {
    const made = parts.filter((part) => within(part, chosen));
    const shown = made.length ? made : around(parts, chosen);
    for (const part of shown) part.element.className = made.length ? "lit" : "near";
    if (shown.length && !pre.contains(element)) reveal(pre, shown[0].element);
  }
}

// An operator stands for its whole call, which is otherwise only parentheses and spaces.
function pointedAt(event) {
  const element = event.target.closest("span");
  const [before, call] = [element?.previousSibling, element?.parentElement.closest("span")];
  const isOperator = call && before === call.firstChild && before?.textContent === "(";
  return isOperator && !element.firstElementChild ? call : element;
}

const main = document.querySelector("main");
main.addEventListener("mouseover", (event) => held || show(pointedAt(event)));
main.addEventListener("click", (event) => {
  const element = pointedAt(event);
  held = element === held ? null : element;
  main.classList.toggle("held", held !== null);
  show(element);
});
for (const box of document.querySelectorAll("input")) {
  const apply = () => (document.getElementById(box.value).hidden = !box.checked);
  box.addEventListener("change", apply);
  apply();
}
