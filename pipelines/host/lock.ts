/** One process at a time. A lock is the system's, so it dies with its holder. */

async function holding<T>(
  open: () => Promise<Deno.FsFile>,
  action: () => T | Promise<T>,
  onWait?: () => void,
): Promise<T> {
  let handle: Deno.FsFile | undefined;
  try {
    handle = await open();
    if (!await handle.tryLock(true)) {
      onWait?.();
      await handle.lock(true);
    }
  } catch {
    // Windows and some network file systems cannot lock. Each file is still replaced whole.
  }
  try {
    return await action();
  } finally {
    handle?.close();
  }
}

/** Locks a folder, and leaves no trace in it. */
export function withLock<T>(folder: string, action: () => T): Promise<T> {
  return holding(() => Deno.open(folder), action);
}

/** Locks a file that it makes if need be. Unlike a folder's lock, this holds across NFS clients. */
export function withLockFile<T>(
  path: string,
  action: () => Promise<T>,
  onWait: () => void,
): Promise<T> {
  return holding(() => Deno.open(path, { write: true, create: true }), action, onWait);
}
