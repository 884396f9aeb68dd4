/**
 * Checks a YAML document's keys and aliases in one pass. The library's own checks take time that
 * grows with the square of their number, and refuse a hundred aliases of however small a value.
 */
import {
  isAlias,
  isCollection,
  isMap,
  isNode,
  isPair,
  isScalar,
  type Node,
  type YAMLMap,
} from "yaml";

/** With its aliases written out, a file may have this many values. Without any, it cannot. */
const MAX_VALUES = 2_000_000;
/** Text counts as a further value for each so many characters. */
const CHARS_PER_VALUE = 16;

function repeatedKey({ items }: YAMLMap): Node | undefined {
  const seen = new Set<unknown>();
  for (const { key } of items) {
    if (!isScalar(key)) continue;
    if (seen.has(key.value)) return key;
    seen.add(key.value);
  }
  return undefined;
}

/** Ties each alias to its anchor. `refuseAt` is given the node that is wrong. */
export function checkNodes(root: unknown, refuseAt: (node: Node, cause: string) => never): void {
  const anchors = new Map<string, Node>();
  /** The number of values under each anchor, once all of them have been seen. */
  const sizes = new Map<Node, number>();
  let values = 0;

  const visit = (node: unknown): void => {
    if (isPair(node)) return [node.key, node.value].forEach(visit);
    if (!isNode(node)) return;
    if (isAlias(node)) {
      const target = anchors.get(node.source) ??
        refuseAt(node, `not valid YAML or JSON: no anchor &${node.source} comes before its alias`);
      values += sizes.get(target) ??
        refuseAt(node, "is nested too deeply: an alias lies inside its own anchor");
      if (values > MAX_VALUES) {
        refuseAt(
          node,
          `aliases expand the file beyond its limit of ${
            MAX_VALUES.toLocaleString("en-US")
          } values`,
        );
      }
      node.resolve = () => target as ReturnType<typeof node.resolve>;
      return;
    }
    const before = values++;
    if (node.anchor) anchors.set(node.anchor, node);
    if (isCollection(node)) {
      node.items.forEach(visit);
      const twin = isMap(node) && repeatedKey(node);
      if (twin) refuseAt(twin, "not valid YAML or JSON: Map keys must be unique");
    } else if (typeof node.value === "string") {
      values += Math.floor(node.value.length / CHARS_PER_VALUE);
    }
    if (node.anchor) sizes.set(node, values - before);
  };
  visit(root);
}
