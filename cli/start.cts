#!/usr/bin/env node
// The package's bin. It runs the bundle of main.ts with the bytecode that the build has stored, since loading and
// parsing modules takes longer than a small job does. Another version of V8 ignores the bytecode and parses.
import fs = require('node:fs');
import path = require('node:path');
import v8 = require('node:v8');
import vm = require('node:vm');

const filename = path.join(__dirname, 'bundle.js');
const cachedData = fs.readFileSync(path.join(__dirname, 'bundle.bytecode'));
const script = new vm.Script(fs.readFileSync(filename, 'latin1'), { filename, cachedData });
// Most of a short job is spent waiting for the optimising compiler, which this makes a tenth quicker. It was measured on
// Node 20 alone, and must come after the bytecode, which V8 takes only under the flags that it was made with.
if (process.versions.v8.startsWith('11.')) v8.setFlagsFromString('--no-turbo-loop-peeling');
script.runInThisContext()(require, filename);
