/// <reference lib="dom" />
/** The page's entry point. */
import { render } from "preact";
import { Lab } from "../run/lab.ts";
import { App } from "./app.tsx";
import { Session } from "./session.ts";

const session = new Session(new Lab(JSON.parse(document.getElementById("data")!.textContent!)));
addEventListener("hashchange", () => session.arrive());
addEventListener("beforeunload", (event) => {
  if (session.drafts.hasUnsaved) event.preventDefault();
});

function onFileDrag(type: "dragover" | "dragleave" | "drop"): void {
  document.addEventListener(type, (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    // Neither the browser nor the editor is to open the file.
    event.preventDefault();
    event.stopPropagation();
    document.body.classList.toggle("dropping", type === "dragover");
    if (type === "drop") session.inbox.open([...event.dataTransfer.files]);
  }, { capture: true });
}
(["dragover", "dragleave", "drop"] as const).forEach(onFileDrag);

session.arrive();
render(<App session={session} />, document.getElementById("app")!);
