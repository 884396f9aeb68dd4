/// <reference lib="dom" />
/** Carries the user's code over a reload of the tab, where the browser allows that. */

const KEY = "abcsim playground code";

export function storedCode(): string[] {
  try {
    return JSON.parse(sessionStorage[KEY]).filter((each: unknown) => typeof each === "string");
  } catch {
    return [];
  }
}

export function storeCode(codes: readonly string[]): void {
  try {
    sessionStorage.setItem(KEY, JSON.stringify(codes));
  } catch {
    // The warning before the page is left still holds.
  }
}
