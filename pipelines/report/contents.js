// Runs in the reader's browser: marks the reader's place in the contents, and folds them on a phone.

const list = document.querySelector("nav details");
const links = [...list.querySelectorAll("a")];
const narrow = matchMedia("(max-width: 62rem)");

function fold() {
  list.open = !narrow.matches;
}

function markPlace() {
  const isReached = (link) =>
    document.getElementById(link.hash.slice(1)).getBoundingClientRect().top < innerHeight / 3;
  const current = links.findLast(isReached);
  if (current?.hasAttribute("aria-current")) return;
  for (const link of links) link.removeAttribute("aria-current");
  if (!current) return;
  current.setAttribute("aria-current", "location");
  // scrollIntoView would move the page too.
  list.parentElement.scrollTop = current.offsetTop - list.parentElement.clientHeight / 2;
}

fold();
markPlace();
narrow.addEventListener("change", fold);
for (const link of links) link.addEventListener("click", fold);
addEventListener("scroll", markPlace, { passive: true });
