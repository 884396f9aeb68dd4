/** The user's code that has left the editor, and the ways to get it back. */
import type { JSX } from "preact";
import { counted } from "../../pipelines/tables/words.ts";
import type { Props } from "./controls.tsx";
import { useInView } from "./in_view.ts";

export function Kept({ session }: Props): JSX.Element {
  return (
    <div id="kept" role="status" ref={useInView(session.drafts.kept.length)}>
      {session.drafts.kept.map((code) => (
        <div class="warning" key={code}>
          <details>
            <summary>
              <b>Your code is no longer in the editor.</b> This tab keeps its{" "}
              {counted(code.trimEnd().split("\n").length, "line")}.
            </summary>
            <pre>{code}</pre>
          </details>
          <p class="buttons">
            <button type="button" onClick={() => session.restoreCode(code)}>Put it back</button>
            <button type="button" onClick={() => session.saveCode(code)}>Save it</button>
            <button type="button" onClick={() => session.discardCode(code)}>Discard it</button>
          </p>
        </div>
      ))}
    </div>
  );
}
