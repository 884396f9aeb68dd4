// Runs in the reader's browser: draws each chart from the specification that follows it.

/** Draws one chart. On the page the heading is HTML, and a figure's own section has a legend to click. */
async function draw(element) {
  const spec = JSON.parse(element.nextElementSibling.textContent);
  delete spec.title;
  if (!element.closest(".headline")) spec.config.legend.disable = false;
  await globalThis.vegaEmbed(element, spec, { renderer: "svg", actions: false });
  element.dataset.drawn = "true";
}

const waiting = new Set(document.querySelectorAll(".chart"));
const distance = (element) => Math.abs(element.getBoundingClientRect().top);

// The nearest first, with pauses in which the page can answer the reader.
while (waiting.size > 0) {
  const [element] = [...waiting].sort((a, b) => distance(a) - distance(b));
  waiting.delete(element);
  await draw(element).catch((error) => {
    element.textContent = `This chart could not be drawn: ${error.message}`;
    console.error(error);
  });
  await new Promise((resolve) => setTimeout(resolve));
}
