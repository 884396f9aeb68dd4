// Runs in the reader's browser: draws each chart from the specification that follows it.

const phone = matchMedia("(max-width: 40rem)");
/** Charts are drawn larger than in print, where there is room. */
const MAGNIFICATION = 1.3;

function layoutFor(element) {
  return phone.matches && element.classList.contains("wide") ? "narrow" : "full";
}

async function draw(element, layout) {
  const spec = JSON.parse(element.nextElementSibling.textContent);
  // On the page the heading is HTML.
  delete spec.title;
  if (layout === "narrow") spec.vconcat = spec.usermeta.narrow;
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
}

const distance = (element) => Math.abs(element.getBoundingClientRect().top);

/** The nearest chart that is not drawn as the window's width asks. */
function nextChart() {
  return [...document.querySelectorAll(".chart")]
    .filter((element) => element.dataset.drawn !== layoutFor(element))
    .sort((a, b) => distance(a) - distance(b))[0];
}

// The pauses let the page answer the reader.
while (true) {
  const element = nextChart();
  if (!element) {
    await new Promise((resolve) => phone.addEventListener("change", resolve, { once: true }));
    continue;
  }
  const layout = layoutFor(element);
  await draw(element, layout).catch((error) => {
    element.textContent = `This chart could not be drawn: ${error.message}`;
    console.error(error);
  });
  element.dataset.drawn = layout;
  await new Promise((resolve) => setTimeout(resolve));
}
