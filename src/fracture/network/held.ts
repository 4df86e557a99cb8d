// A fault is often the contact between two zones as well. There it must stay in place, as the contact does.
import { pointAt } from '../../geometry/plane.js';
import { edgeLength, type Graph } from '../../planar/arrangement.js';
import type { Draft, Link, Network } from './network.js';
import type { Outline } from './outline.js';

/** What a cleaned fracture edge stands for. */
export function linkOf(fractures: Graph, edge: number): Link {
  const [traces, span] = [fractures.sources[edge], edgeLength(fractures, edge)];
  return traces.map((trace) => ({ trace, length: span / traces.length, span }));
}

/**
 * Hands the fracture edges that lie on a contact or kept line over to the outline, each under a tag of its own.
 * `release` makes them fractures again in the draft.
 */
export function holdFractures({ fractures, border }: Network, outline: Outline) {
  const { xy } = fractures;
  const keyOf = ({ ends }: Graph, edge: number) => ends[2 * edge] * xy.length + ends[2 * edge + 1];
  const fixed = new Map(border.sources.map((_, edge) => [keyOf(border, edge), edge]));
  const free: Graph = { xy, ends: [], sources: [] };
  const [sources, parts] = [[...border.sources], [...outline.parts]];
  const links: Link[] = [];
  fractures.sources.forEach((traces, edge) => {
    const ends = [fractures.ends[2 * edge], fractures.ends[2 * edge + 1]];
    const under = fixed.get(keyOf(fractures, edge));
    if (under === undefined) {
      free.ends.push(...ends);
      free.sources.push(traces);
      return;
    }
    const tag = outline.names.length + links.push(linkOf(fractures, edge));
    sources[under] = [tag];
    parts.push({ points: ends.map((v) => pointAt(xy, v)), tag });
  });
  const release = (draft: Draft) => {
    const { mesh, bundles } = draft;
    const tags = links.map((link) => bundles.push([draft.links.push(link) - 1]) - 1);
    for (let h = 0; h < 3 * mesh.triangleSlots; h++) {
      const held = -mesh.edgeTags[h] - outline.names.length - 1;
      if (held >= 0) mesh.edgeTags[h] = tags[held];
    }
  };
  return { network: { fractures: free, border: { ...border, sources } }, outline: { ...outline, parts }, release };
}
