/** Quotes a word for a POSIX shell, so that it stays one word and nothing in it is run. */
export function shellWord(word: string): string {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}
