import { type Command, Option } from 'commander';
import { InputError } from '../../src/errors.js';
import { flagOf, number, numbers, repeated, withCommonOptions } from '../options.js';
import { type CutFlags, METHODS } from './flags.js';

/** Adds `meshwright cut`. */
export function addCut(program: Command): void {
  const command = program
    .command('cut')
    .description('conform a mesh to an interface; also cut, redistance, refine, dualise and track')
    .argument('[mesh]', 'a planar mesh or tetrahedra, unless --grid is given')
    .option(
      '--level-set <formula|file|name>',
      'the interface, negative inside: a formula, a .sol file, a field of the mesh, a CAD model, a surface, or polylines in a table, GeoJSON or .poly',
      repeated(String),
    )
    .addOption(new Option('--method <name>', 'what to make').choices(Object.keys(METHODS)).default('conform'))
    .option(
      '-o, --output <file>',
      'a mesh, .svg, .sol for fields, or .json for split; may be repeated',
      repeated(String),
    )
    .option('--grid <columns[,rows]>', 'work on a Cartesian grid', (text) => numbers(text.includes(',') ? 2 : 1)(text))
    .option('--box <x0,y0,x1,y1>', "the grid's extent (default: 0,0,1,1)", numbers(4))
    .option('--quads', "keep the grid's rectangles whole")
    .optionsGroup('conform, align, split and polygons:')
    .option('--regions <inside,outside>', 'the regions of the two sides (default: 1,2)', numbers(2))
    .option('--tag <n>', 'the tag of the interface (default: the next free one, for each polyline)', number)
    .option('--name <name>', "the interface's name, or for distance the field's")
    .option('--snap <share>', 'conform: merge vertices within this share of an edge (default: 0.55)', number)
    .option('--line-tolerance <distance>', 'align: how far a curved border or line may move (default: 0)', number)
    .option('--min-angle <degrees>', 'conform, align: a bound for all cells, up to 30', number)
    .option('--order <1|2>', 'conform, align: 2 makes curved six-node cells', number)
    .option('--conservative', "conform, align, adapt: keep the fields' integrals")
    .option('--quadrature <order>', 'split: the order of the rules in the .json, up to 5 (default: 2)', number)
    .optionsGroup('distance, adapt and bisect:')
    .option('--pinned', 'distance: keep the zero line exactly, and only scale the values in cut cells')
    .option('--cells <n>', 'adapt: the cell budget', number)
    .option('--thickness <length>', 'adapt: ε of the filter ε tanh(d/ε) (default: from the budget)', number)
    .option('--levels <n>', 'bisect: how often cells at the interface are halved (default: 4)', number)
    .option('--band <distance>', 'bisect: also refine this near to the interface', number)
    .option('--previous <mesh>', 'bisect: the last result, as .vtu or .msh, whose fields are carried over')
    .optionsGroup('track, with one --level-set for each material, and particles:')
    .option('--velocity <vx;vy[;vz]>', 'formulas in x, y, z and t; for particles also the name of a vertex field')
    .option('--stream <formula>', 'a stream function, in place of the velocity')
    .option('--from <time>', 'the start (default: 0)', number)
    .option('--until <time>', 'the end', number)
    .option('--courant <share>', 'the share of a cell that may flow in a step (default: 0.25; particles: 1)', number)
    .option(
      '--inflow <material>',
      'track: what enters through the border (default: what is there at the start)',
      number,
    )
    .option(
      '--sharpen <steps>',
      'track: make cells inside a material pure this often, which does not keep mass',
      number,
    )
    .option(
      '--particles-per-cell <n>',
      'particles: for each triangle at the interface, or 0 for none (default: 16)',
      number,
    )
    .option('--max-area-change <share>', 'particles: a bound on the change of the area inside, such as 0.01', number)
    .optionsGroup('Options:');
  withCommonOptions(command, "square.mesh --level-set 'hypot(x-0.5,y-0.5)-0.3' -o fitted.msh").action(run);
}

async function run(path: string | undefined, flags: CutFlags): Promise<void> {
  const own: string[] = METHODS[flags.method];
  const stray = Object.values(METHODS)
    .flat()
    .find((key) => key in flags && !own.includes(key));
  if (stray) throw new InputError(`${flagOf(stray)} does not go with --method ${flags.method}`);
  if (own.includes('levelSet') && flags.method !== 'track' && flags.levelSet?.length !== 1)
    throw new InputError(`--method ${flags.method} needs one --level-set`);
  const { loadInputs } = await import('./inputs.js');
  const { checkTargets, finish } = await import('./outputs.js');
  const { methods } = await import('./methods.js');
  checkTargets(flags);
  await finish(methods[flags.method](await loadInputs(path, flags), flags), flags);
}
