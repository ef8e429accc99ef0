// Searches INDEX as the reader types. A page's `?search=WORDS` fills the box.

const MOST_RESULTS = 100;
const [box, results, page] = ["search", "results", "page"].map((id) => document.getElementById(id));

// Lower is better, and -1 is no match.
function rank(entry, words) {
  const name = entry.name.toLowerCase();
  const own = name.split(".").pop();
  const all = `${entry.module}.${name} ${entry.about}`.toLowerCase();
  return [
    words.some((word) => word === own || word === name) && words.every((word) => name.includes(word)),
    words.every((word) => own.startsWith(word)),
    words.every((word) => name.includes(word)),
    words.every((word) => all.includes(word)),
  ].indexOf(true);
}

function element(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

function result({ name, module, url, about }) {
  const link = element("a", element("code", name));
  link.href = url;
  const pieces = about.split("`").map((text, index) => (index % 2 ? element("code", text) : text));
  return element("section", link, " ", element("small", module), element("p", ...pieces));
}

function search() {
  const words = box.value.toLowerCase().split(/\s+/).filter(Boolean);
  results.hidden = words.length === 0;
  page.hidden = !results.hidden;
  const found = INDEX.map((entry) => [rank(entry, words), entry])
    .filter(([score]) => score >= 0 && words.length > 0)
    .sort(([a], [b]) => a - b)
    .slice(0, MOST_RESULTS)
    .map(([, entry]) => result(entry));
  results.replaceChildren(...(found.length ? found : [element("p", "Nothing matches.")]));
}

function clear() {
  box.value = "";
  search();
}

box.addEventListener("input", search);
// A link to a place on this very page must bring the page back.
document.addEventListener("click", (event) => event.target.closest("a") && clear());
document.addEventListener("keydown", (event) => {
  if (event.key === "Escape") {
    clear();
  } else if (event.key === "Enter" && event.target === box) {
    results.querySelector("a")?.click();
  } else if (event.key === "/" && event.target !== box) {
    event.preventDefault();
    box.focus();
  }
});
box.value = new URLSearchParams(location.search).get("search") ?? "";
search();
