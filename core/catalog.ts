/** The registry of schemes and queue disciplines. Adding one takes a file and a line here. */
import { abcDual } from "./abc/dual_queue.ts";
import { abc, pkAbc } from "./abc/scheme.ts";
import { bbr } from "./baselines/bbr/bbr.ts";
import { bbr3 } from "./baselines/bbr3/bbr3.ts";
import { copa } from "./baselines/copa/scheme.ts";
import { cubic } from "./baselines/cubic.ts";
import { cubicCodel, cubicFqCodel, cubicPie } from "./baselines/cubic_aqm.ts";
import { dctcp } from "./baselines/dctcp.ts";
import { pcc } from "./baselines/pcc/pcc.ts";
import { prague } from "./baselines/prague/tcp_prague.ts";
import { udpPrague } from "./baselines/prague/udp_prague.ts";
import { rcp } from "./baselines/rcp/rcp.ts";
import { reno } from "./baselines/reno.ts";
import { sprout } from "./baselines/sprout/sprout.ts";
import { udp } from "./baselines/udp.ts";
import { vcp } from "./baselines/vcp/vcp.ts";
import { vegas } from "./baselines/vegas.ts";
import { verus } from "./baselines/verus/verus.ts";
import { xcp, xcpw } from "./baselines/xcp/xcp.ts";
import { lookUp, refuse } from "./input/errors.ts";
import { codel } from "./queues/codel.ts";
import { dropTail } from "./queues/droptail.ts";
import { dualPi2 } from "./queues/dualpi2.ts";
import { fqCodel } from "./queues/fq_codel.ts";
import { pie } from "./queues/pie.ts";
import { policer } from "./queues/policer.ts";
import { red } from "./queues/red.ts";
import { step } from "./queues/step.ts";
import { type Catalog, type Definition, type Discipline, isScheme, type Scheme } from "./scheme.ts";

/** The congestion control schemes. */
export const SCHEMES: readonly Scheme[] = [
  abc,
  pkAbc,
  reno,
  cubic,
  cubicCodel,
  cubicPie,
  vegas,
  bbr,
  bbr3,
  copa,
  pcc,
  sprout,
  verus,
  xcp,
  xcpw,
  rcp,
  vcp,
  cubicFqCodel,
  dctcp,
  prague,
  udpPrague,
];

/** Traffic with no congestion control, for probes and cross traffic. */
export const TRAFFIC: readonly Scheme[] = [udp];

export const DISCIPLINES: readonly Discipline[] = [
  dropTail,
  codel,
  pie,
  fqCodel,
  step,
  dualPi2,
  abcDual,
  red,
  policer,
];

/** The first release's ids. A user's scheme may have had any other first, and so may keep it. */
const RESERVED_IDS = [
  ...["abc", "pk-abc", "reno", "cubic", "cubic-codel", "cubic-pie", "vegas", "bbr", "copa", "pcc"],
  ...["sprout", "verus", "xcp", "xcpw", "rcp", "vcp", "udp"],
  ...["droptail", "codel", "pie", "abc-dual"],
];

/** Whether a user's scheme of this id takes the place of a built-in scheme or queue. */
export function hidesBuiltIn(id: string): boolean {
  return [...SCHEMES, ...DISCIPLINES].some((entry) => entry.id === id);
}

/** The built-in catalog, with a user's schemes and queues added. */
export function catalogWith(extra: readonly Definition[]): Catalog {
  const ids = extra.map(({ id }) => id);
  const taken = ids.find((id, index) => RESERVED_IDS.includes(id) || ids.indexOf(id) < index);
  if (taken) refuse(`scheme "${taken}"`, "another scheme or queue already has this id");
  const isVisible = ({ id }: { id: string }): boolean => !ids.includes(id);
  const builtIn = [...SCHEMES, ...TRAFFIC].filter(isVisible);
  const schemes = [...builtIn, ...extra.filter(isScheme)];
  const queues = [...DISCIPLINES.filter(isVisible), ...builtIn, ...extra];
  return {
    scheme(id, path = []): Scheme {
      const queue = queues.find((each) => each.id === id && !isScheme(each));
      if (queue) refuse(path, `"${id}" is only a queue; give it a sender, as in cubic+${id}`);
      if (/^[\w-]+\+[\w.]/.test(id)) {
        refuse(path, `"${id}" names a queue too; a run has one, and in a scenario a hop names it`);
      }
      return lookUp("scheme", id, schemes, path);
    },
    queue: (id, path) => lookUp("queue", id, queues, path),
  };
}
