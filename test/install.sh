#!/usr/bin/env bash
# Installs Payloom outside the checkout, from `npm pack` and from a git URL, and uses each as a customer would.
# Both hold the last commit, not the working tree.
set -euo pipefail
checkout=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
chmod 755 "$scratch"

try() {
  mkdir "$scratch/$1"
  cd "$scratch/$1"
  echo '{ "private": true, "type": "module" }' >package.json
  npm install --prefer-offline --no-audit --no-fund --loglevel=error "$2"

  npx --no payloom demo --employees 10 --out out --json >demo.json 2>demo.log || { cat demo.log demo.json; exit 1; }
  grep -q '"status": "successful"' demo.json
  grep -q '^6' out/*.ach
  test "$(wc -l <out/register.csv)" -eq 11

  # The second file proves that the types are there, and have not decayed to `any`.
  cp "$checkout/examples/plugin/plugin.ts" .
  cat >misuse.ts <<'TS'
import type { Database } from 'payloom';
// @ts-expect-error There is no such column.
export const misuse = (db: Database) => db.selectFrom('result').select('nett');
TS
  "$checkout/node_modules/.bin/tsc" --strict --noEmit --skipLibCheck --module nodenext --target es2023 plugin.ts misuse.ts
  echo "Installed from $1: the demo runs, and a plug-in compiles."
}

# Packing builds, so it is done in a clone: the checkout's dist/ may be in use.
git clone --quiet "$checkout" "$scratch/source"
cd "$scratch/source"
ln -s "$checkout/node_modules" .
npm pack --silent --pack-destination "$scratch" >/dev/null
try tarball "$scratch"/payloom-*.tgz &
tarball=$!
try git "git+file://$scratch/source" &
git=$!
failed=0
for job in "$tarball" "$git"; do wait "$job" || failed=1; done
exit "$failed"
