// Runs in the reader's browser: draws each chart from the specification that follows it.

const phone = matchMedia("(max-width: 40rem)");
/** Charts are drawn larger than in print, where there is room. */
const MAGNIFICATION = 1.3;

async function draw(element) {
  const spec = JSON.parse(element.nextElementSibling.textContent);
  // On the page the heading is HTML.
  delete spec.title;
  if (phone.matches && spec.usermeta?.narrow) spec.vconcat = spec.usermeta.narrow;
  const { view } = await globalThis.vegaEmbed(element, spec, { renderer: "svg", actions: false });
  const svg = element.querySelector("svg");
  svg.style.maxWidth = `${MAGNIFICATION * svg.viewBox.baseVal.width}px`;
  // A chart that an earlier release made has its own legend to click.
  if (spec.params?.some(({ name }) => name === "picked")) {
    view.addEventListener("click", (_event, item) => {
      const series = item?.datum?.series ?? null;
      view.signal("picked", series === view.signal("picked") ? null : series).runAsync();
    });
  }
  element.dataset.drawn = "true";
}

const waiting = new Set();
const distance = (element) => Math.abs(element.getBoundingClientRect().top);

/** The nearest first, with pauses in which the page can answer the reader. */
async function drawAll(elements) {
  const isDrawing = waiting.size > 0;
  for (const element of elements) waiting.add(element);
  while (!isDrawing && waiting.size > 0) {
    const [element] = [...waiting].sort((a, b) => distance(a) - distance(b));
    await draw(element).catch((error) => {
      element.textContent = `This chart could not be drawn: ${error.message}`;
      console.error(error);
    });
    await new Promise((resolve) => setTimeout(resolve));
    waiting.delete(element);
  }
}

phone.addEventListener("change", () => drawAll(document.querySelectorAll(".chart.wide")));
drawAll(document.querySelectorAll(".chart"));
