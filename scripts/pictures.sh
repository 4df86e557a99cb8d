#!/bin/sh
# Redraws the pictures of the manual.
set -e
draw() { node dist/cli/start.cjs fracture meshes/network.csv --quiet "$@"; }
draw --domain 0,0,100,60 --size 2 -o docs/images/network.svg
draw --domain 40,40,80,80 --size 2.5 --overlay -o docs/images/preserve.svg
draw --domain 40,40,80,80 --size 2.5 --overlay --method gabriel -o docs/images/gabriel.svg
draw --domain 40,40,80,80 --size 2.5 --overlay --method mallison --quads -o docs/images/mallison.svg
node dist/cli/start.cjs triangulate meshes/plate.poly --quiet --min-angle 30 --size 0.4 -o docs/images/plate.svg
draw --domain 0,0,100,60 --size 2 -o out/picture.msh
node dist/cli/start.cjs flow out/picture.msh --quiet --left 1 --right 0 --aperture 0.01 --fracture-permeability 2e3 -o docs/images/pressure.svg -o out/pressure.msh
node dist/cli/start.cjs flow --grid 30,18 --box 0,0,100,60 --fractures meshes/network.csv --quiet --left 1 --right 0 --aperture 0.01 --fracture-permeability 1e-4 -o docs/images/mimetic.svg
node dist/cli/start.cjs adapt out/pressure.msh --quiet --field pressure --cells 4000 -o docs/images/adapted.svg
node dist/cli/start.cjs cut --grid 30,18 --box 0,0,1,0.6 --quiet --level-set 'hypot(x-0.5,y-0.3)-0.2-0.05*cos(5*atan2(y-0.3,x-0.5))' -o docs/images/conformed.svg
node dist/cli/start.cjs cut --grid 20,12 --box 0,0,100,60 --quads --quiet --level-set meshes/network.csv --method polygons -o docs/images/polygons.svg
node dist/cli/start.cjs fracture meshes/map/faults.geojson --quiet --domain meshes/map/zones.geojson --wells meshes/map/wells.csv --lines meshes/map/river.geojson --size 25 --max-size 50 --voronoi -o docs/images/map.svg
node dist/cli/start.cjs cut --grid 64 --quads --quiet --method particles --level-set 'hypot(x-0.5,y-0.75)-0.15' --stream 'sin(pi*x)^2*sin(pi*y)^2/pi' --until 1.5 -o docs/images/particles.svg
node dist/cli/start.cjs refine --grid 8,3 --box 0,0,2,0.75 --quiet --level-set 'y-0.4-0.05*sin(2*pi*x)' --normal-size 0.005 -o docs/images/hanging.svg
node dist/cli/start.cjs tspline meshes/puzzle.poly --quiet -o docs/images/tspline.svg
node examples/crack/run.js -o out/crack >/dev/null && cp out/crack/crack.svg docs/images/crack.svg
node scripts/gallery.js
