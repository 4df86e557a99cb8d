import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { scratch } from './run.js';

const ACROSS = '0,0,0,1,1,1\n0,0.4,0,1,0.4,0,1,0.4,1,0,0.4,1\n';

test('one fracture across a box gives the closed form, before and after adapting', () => {
  const { json, path } = scratch();
  writeFileSync(path('one.csv'), ACROSS);
  expect(json('fracture one.csv --size 0.25 -o rock.msh -o account.json')).toMatchObject({ unmet: [] });
  expect(JSON.parse(readFileSync(path('account.json')))).toMatchObject({
    format: 'meshwright-account',
    version: 1,
    dimension: 3,
  });
  json('flow rock.msh --left 1 --top 0 --aperture 0.01 --fracture-permeability 300 -o bent.msh');
  json('adapt bent.msh --field pressure --cells 1500 -o fine.msh');
  for (const name of ['rock.msh', 'fine.msh']) {
    const report = json(`flow ${name} --left 1 --right 0 --aperture 0.01 --fracture-permeability 300`);
    expect(report.effectivePermeability).toBeCloseTo(4, 6);
  }
});

test('generated discs are meshed one network at a time', () => {
  const { json, run, path } = scratch();
  for (const seed of [1, 2]) json(`generate --dimension 3 --count 4 --seed ${seed} -o n${seed}.csv`);
  const { status, stderr } = run('fracture n1.csv n2.csv --each --size 15 --no-matrix -o {name}.vtu');
  expect([status, existsSync(path('n1.vtu')), existsSync(path('n2.vtu'))], stderr).toEqual([0, true, true]);
});

test('a row that is not flat is refused by its line, and nothing is written', () => {
  const { run, path } = scratch();
  writeFileSync(path('bent.csv'), `${ACROSS}0,0,0.2,1,0,0.2,1,1,0.7,0,1,0.2\n`);
  const { status, stderr } = run('fracture bent.csv --size 0.25 -o rock.msh');
  expect([status, stderr, existsSync(path('rock.msh'))]).toEqual([2, expect.stringMatching(/line 3.*flat/), false]);
});
