/** The text of the editor, and the code that the user wrote and the editor no longer shows. */
import { unique } from "../pipelines/tables/stats.ts";

export class Drafts {
  /** What the editor holds. Undefined while it is closed. */
  text: string | undefined;
  /** Counts the times that the page, and not the user, has changed `text`. */
  replacements = 0;
  /** The user's code that is out of the editor, oldest first. */
  kept: readonly string[];

  /** The code of the state, which the text began as or last ran as. */
  #base: string | undefined;
  #isBaseOwn = false;
  readonly #saved = new Set<string>();

  constructor(kept: readonly string[] = []) {
    this.kept = kept;
  }

  /** Whether the text differs from the code that results come from. */
  get isEdited(): boolean {
    return this.text !== this.#base;
  }

  /** Whether the user has had a hand in the text. */
  get isOwn(): boolean {
    return Boolean(this.text?.trim()) && (this.isEdited || this.#isBaseOwn);
  }

  /** All the user's code, in the editor or not. */
  get own(): string[] {
    return unique([...this.kept, ...this.isOwn ? [this.text!] : []]);
  }

  get hasUnsaved(): boolean {
    return this.own.some((code) => !this.#saved.has(code));
  }

  /** Takes the state's code, or undefined if the state has no editor. Keeps what that displaces. */
  follow(code: string | undefined): void {
    if (code !== this.#base) this.show(code);
  }

  /** As `follow`, but it also displaces edits to that same code. */
  show(code: string | undefined): void {
    const { own } = this;
    if (code !== this.text) this.replacements++;
    this.text = this.#base = code;
    this.#isBaseOwn = own.includes(code!);
    this.kept = own.filter((each) => each !== code);
  }

  discard(code: string): void {
    this.kept = this.kept.filter((each) => each !== code);
  }

  markSaved(code: string): void {
    this.#saved.add(code);
  }
}
