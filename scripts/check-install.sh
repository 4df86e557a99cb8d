#!/bin/sh
# Installs the package elsewhere, from `npm pack` and from a git URL, and uses its bin, imports and types.
set -eu
repo=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

(cd "$repo" && npm pack --silent --pack-destination "$scratch" >/dev/null)
for source in "$scratch"/meshwright-*.tgz "git+file://$repo"; do
  cd "$(mktemp -d "$scratch/user.XXXXXX")"
  echo '{ "private": true, "type": "module" }' >package.json
  npm install --no-audit --no-fund "$source"
  printf '3 2\n1 0 0\n2 1 0\n3 0 1\n0\n' >corner.poly
  node_modules/.bin/meshwright triangulate corner.poly --size 0.1 --quiet -o corner.msh
  cat >use.ts <<'END'
import { check } from 'meshwright';
import { loadMesh } from 'meshwright/node';

const { valid, area } = check(await loadMesh('corner.msh'));
if (!valid || Math.abs(area - 0.5) > 1e-12) throw new Error(`valid: ${valid}, area: ${area}`);
END
  "$repo/node_modules/.bin/tsc" --strict --module nodenext --target es2022 use.ts
  node use.js
  node --input-type=module -e "
    import { createRequire } from 'node:module';
    const { exports } = createRequire(process.cwd() + '/')('meshwright/package.json');
    for (const path of Object.keys(exports)) if (!path.endsWith('.json')) await import('meshwright' + path.slice(1));"
  echo "installs from $source"
done
