import type { Box } from '../../src/geometry/plane.js';
import type { BisectOptions, ConformOptions, TrackOptions } from '../../src/levelset/index.js';
import type { CommonFlags } from '../options.js';

const LABELS = ['levelSet', 'regions', 'tag', 'name'];
const FITTING = [...LABELS, 'minAngle', 'order', 'conservative'];
/** The flags that each method takes. */
export const METHODS = {
  conform: [...FITTING, 'snap'],
  align: [...FITTING, 'lineTolerance'],
  split: [...LABELS, 'quadrature'],
  polygons: LABELS,
  distance: ['levelSet', 'name', 'pinned'],
  adapt: ['levelSet', 'cells', 'thickness', 'conservative'],
  bisect: ['levelSet', 'levels', 'band', 'previous'],
  median: [],
  voronoi: [],
  track: ['levelSet', 'velocity', 'stream', 'from', 'until', 'courant', 'inflow', 'sharpen'],
  particles: ['levelSet', 'velocity', 'stream', 'from', 'until', 'courant', 'particlesPerCell', 'maxAreaChange'],
} satisfies Record<string, string[]>;

/** The flags of all methods. */
export interface CutFlags
  extends CommonFlags,
    Omit<ConformOptions, 'levelSet'>,
    Pick<BisectOptions, 'levels' | 'band'>,
    Partial<Pick<TrackOptions, 'from' | 'until' | 'courant' | 'inflow' | 'sharpen'>> {
  method: keyof typeof METHODS;
  levelSet?: string[];
  grid?: number[];
  box?: Box;
  quads?: boolean;
  quadrature?: number;
  lineTolerance?: number;
  pinned?: boolean;
  cells?: number;
  thickness?: number;
  previous?: string;
  velocity?: string;
  stream?: string;
  particlesPerCell?: number;
  maxAreaChange?: number;
}
