const form = document.getElementById("filters");
const rows = [...document.querySelectorAll("#scores tbody tr")];
function filter() {
  const { study, verdict, check, text, shown } = form.elements;
  const words = text.value.toLowerCase().split(/\s+/);
  for (const row of rows) {
    const content = row.textContent.toLowerCase();
    row.hidden = !(["", row.dataset.study].includes(study.value)
      && ["", row.dataset.verdict].includes(verdict.value)
      && ["", row.dataset.check].includes(check.value)
      && words.every(word => content.includes(word)));
  }
  shown.value = `${rows.filter(row => !row.hidden).length} of ${rows.length} numbers`;
}
form.addEventListener("input", filter);
form.addEventListener("submit", event => event.preventDefault());
filter();

// A link to a folded table or figure unfolds it.
function unfold(hash) {
  const target = document.getElementById(hash.slice(1));
  for (let fold = target?.closest("details"); fold; fold = fold.parentElement.closest("details")) {
    fold.open = true;
  }
  target?.scrollIntoView();
}
addEventListener("click", event => unfold(event.target.closest("a[href^='#']")?.hash ?? ""));
addEventListener("hashchange", () => unfold(location.hash));
unfold(location.hash);

// The contents mark the section that is being read.
const contents = document.getElementById("contents");
const links = [...contents.children];
function follow() {
  const above = link => document.querySelector(link.hash).getBoundingClientRect().top < innerHeight / 3;
  const current = links.findLast(above) ?? links[0];
  if (current.hasAttribute("aria-current")) return;
  for (const link of links) link.removeAttribute("aria-current");
  current.setAttribute("aria-current", "true");
  contents.scrollLeft = current.offsetLeft - (contents.clientWidth - current.offsetWidth) / 2;
}
addEventListener("scroll", follow, { passive: true });
follow();
