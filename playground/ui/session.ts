/// <reference lib="dom" />
/** The page's changing part: the state, its address, and the results that follow from it. */
import { messageOf } from "../../core/input/errors.ts";
import { Drafts } from "../drafts.ts";
import { type Command, commandOf } from "../run/command.ts";
import type { Declaration } from "../run/job.ts";
import type { Lab, Results } from "../run/lab.ts";
import { SCRIPT_NAME } from "../run/line.ts";
import {
  addressOf,
  hasLink,
  keepsSetup,
  type State,
  stateOf,
  stateOfStart,
  usesMine,
  withMine,
} from "../state.ts";
import { Inbox } from "./inbox.ts";
import { save } from "./save.ts";
import { storeCode, storedCode } from "./storage.ts";

export class Session {
  state: State = {};
  results: Results | undefined;
  /** What was shown before the latest change began. */
  previous: Results | undefined;
  isBusy = false;
  /** Whether the user ended the latest run. */
  isStopped = false;
  /** Whether the results are of an earlier state. */
  isStale = true;
  /** Why the state cannot be run, and why the address could not be read. */
  error: string | undefined;
  addressError: string | undefined;
  /** What the editor's scheme said of itself when it last ran. */
  mine: Declaration | undefined;
  readonly drafts = new Drafts(storedCode());
  readonly inbox: Inbox;
  onChange = (): void => {};

  /** Code that was run with a click in this page. */
  readonly #trusted = new Set<string>();
  #isHeld = false;
  #round = 0;

  constructor(readonly lab: Lab) {
    this.inbox = new Inbox(lab.files, this);
  }

  get isTrusted(): boolean {
    return this.state.code === undefined || this.#trusted.has(this.state.code);
  }

  /** Whether it simulates what its starting point does. It may draw another part of that. */
  get isAtStart(): boolean {
    const { start } = this.state;
    return start !== undefined && keepsSetup(this.state, this.#withTrace(stateOfStart(start)));
  }

  /** Whether a slider of a setting is being dragged. */
  get isHeld(): boolean {
    return this.#isHeld;
  }

  /** Of the present state, even if its results are still to come. Undefined if it is wrong. */
  get command(): Command | undefined {
    try {
      return commandOf(this.state, this.lab.files.usedBy(this.state));
    } catch {
      return undefined; // The run fails for the same reason, and says so.
    }
  }

  /** Takes its state from the address. */
  arrive(): void {
    try {
      this.#begin(stateOf(location.hash));
      history.replaceState(null, "", addressOf(this.state));
    } catch (error) {
      this.#begin(stateOf(""), messageOf(error));
    }
  }

  start(id: string): void {
    this.#begin(stateOfStart(id));
    history.pushState(null, "", addressOf(this.state));
  }

  /** Changes what is simulated. All the changes of one drag are compared with what came before it. */
  change(changes: State, isLive = false): void {
    if (!this.#isHeld && this.results?.isWhole) this.previous = this.results;
    this.#isHeld = isLive;
    this.look(changes, isLive);
  }

  /** Changes what is drawn of it. */
  look(changes: State, isLive = false): void {
    const before = addressOf(this.state);
    this.#enter({ ...this.state, ...changes });
    this.addressError = undefined;
    const address = addressOf(this.state);
    // Browsers limit how often the address may change.
    if (!isLive) history.replaceState(null, "", address);
    if (address !== before) this.run();
    else this.onChange();
  }

  async run(): Promise<void> {
    const round = ++this.#round;
    [this.isBusy, this.isStopped, this.isStale] = [true, false, true];
    this.error = undefined;
    const running = this.lab.run(this.state, this.isTrusted, (results) => this.#show(results));
    this.onChange();
    const error = await running.catch(messageOf);
    if (round !== this.#round) return;
    [this.isBusy, this.error] = [false, error ?? undefined];
    this.onChange();
  }

  stop(): void {
    this.#round++;
    this.lab.stop();
    [this.isBusy, this.isStopped] = [false, true];
    this.onChange();
  }

  editCode(code: string): void {
    this.drafts.text = code;
    this.#draftsChanged();
  }

  runCode(code: string): void {
    this.#trusted.add(code);
    this.change(this.#codeChange(code));
    this.run();
  }

  /** The code runs only if it has run before in this page. */
  restoreCode(code: string): void {
    this.drafts.show(code);
    this.change({ ...withMine(this.state), ...this.#codeChange(code) });
  }

  saveCode(code: string): void {
    save(SCRIPT_NAME, "text/plain", code);
    this.drafts.markSaved(code);
  }

  discardCode(code: string): void {
    if (!confirm("Discard this code for good?")) return;
    this.drafts.discard(code);
    this.#draftsChanged();
  }

  changeFiles(changes: State): void {
    this.change(changes);
    this.run();
  }

  /** Names the trace in full, so that on a page with other traces the link cannot mean another. */
  #withTrace(state: State): State {
    const { files } = this.lab;
    if (!hasLink(state)) return { ...state, trace: files.usualTrace };
    return {
      ...state,
      trace: state.trace && (files.find("trace", state.trace)?.source ?? state.trace),
    };
  }

  #show(results: Results): void {
    [this.results, this.isStale] = [results, false];
    this.mine = results.attempts.map(({ outcome }) => outcome?.mine).find(Boolean) ?? this.mine;
    if (!results.isWhole) this.onChange();
  }

  #codeChange(code: string): State {
    return { code: code === this.lab.data.example ? undefined : code };
  }

  #draftsChanged(): void {
    storeCode(this.drafts.own);
    this.onChange();
  }

  /** The only place where the state changes, so that no change can lose the editor's text. */
  #enter(state: State): void {
    this.state = this.#withTrace(state);
    this.drafts.follow(usesMine(state) ? state.code ?? this.lab.data.example : undefined);
  }

  #begin(state: State, addressError?: string): void {
    if (state.code !== this.state.code) this.mine = undefined;
    this.#enter(state);
    this.addressError = addressError;
    this.previous = undefined;
    this.inbox.opened = [];
    this.run();
  }
}
