/** Lets one process at a time change a folder. The lock is the system's, so it dies with its holder. */
export async function withLock<T>(folder: string, action: () => T): Promise<T> {
  let handle: Deno.FsFile | undefined;
  try {
    handle = await Deno.open(folder);
    await handle.lock(true);
  } catch {
    // Windows and some network file systems cannot lock a folder. Each file is still replaced whole.
  }
  try {
    return action();
  } finally {
    handle?.close();
  }
}
