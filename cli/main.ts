#!/usr/bin/env node
import { runCli } from './run-cli.js';

// A reader such as `head` may close the pipe early.
process.stdout.on('error', () => {});

process.exitCode = await runCli(process.argv.slice(2), {
  variables: process.env,
  cwd: process.cwd(),
  stdout: process.stdout,
  stderr: process.stderr,
});
