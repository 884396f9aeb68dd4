/// <reference lib="dom" />
/** Makes sure that a new message is seen, however far the page is scrolled. */
import type { RefObject } from "preact";
import { useEffect, useRef } from "preact/hooks";

/** A ref for the element that holds `count` messages. */
export function useInView(count: number): RefObject<HTMLDivElement> {
  const box = useRef<HTMLDivElement>(null);
  useEffect(() => {
    if (count > 0) box.current!.scrollIntoView({ block: "nearest" });
  }, [count]);
  return box;
}
