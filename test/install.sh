#!/usr/bin/env bash
# Installs the last commit outside the checkout, from `npm pack` and from a git URL, and uses it as a customer would.
set -euo pipefail
checkout=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
trap 'echo "The install check failed at line $LINENO." >&2' ERR
chmod 755 "$scratch"
install() { npm install --prefer-offline --no-audit --no-fund --loglevel=error "$1"; }

# Packing builds, so it is done in a clone: the checkout's dist/ may be in use.
git clone --quiet "$checkout" "$scratch/source"
ln -s "$checkout/node_modules" "$scratch/source/"
(cd "$scratch/source" && npm pack --silent --pack-destination "$scratch" >/dev/null)

mkdir "$scratch/customer"
cd "$scratch/customer"
echo '{ "private": true, "type": "module" }' >package.json
install "$scratch"/payloom-*.tgz

npx --no payloom demo --employees 10 --out out --json >demo.json 2>demo.log || { cat demo.log demo.json; exit 1; }
grep -q '"status": "successful"' demo.json
grep -q '^6' out/*.ach
test "$(wc -l <out/register.csv)" -eq 11

# The second file proves that the types have not decayed to `any`.
cp "$checkout/examples/plugin/plugin.ts" .
cat >misuse.ts <<'TS'
import type { Database } from 'payloom';
// @ts-expect-error There is no such column.
export const misuse = (db: Database) => db.selectFrom('result').select('nett');
TS
"$checkout/node_modules/.bin/tsc" --strict --noEmit --skipLibCheck --module nodenext --target es2023 plugin.ts misuse.ts
echo 'From npm pack: the demo runs, and a plug-in compiles.'

# The same bytes need no second demo. The workflow bundle is set apart, because it names the folder it was built in.
mv node_modules/payloom "$scratch/packed"
rm node_modules/.bin/payloom
install "git+file://$scratch/source"
grep -q 'git+file' package.json
diff -rq --exclude=node_modules --exclude=workflow-bundle.js "$scratch/packed" node_modules/payloom
grep -q payloomProcess node_modules/payloom/dist/worker/workflow-bundle.js
npx --no payloom calc --gross 2000 --frequency biweekly --pay-date 2026-01-23 --json | grep '"net"' >/dev/null
echo 'From a git URL: the same files, and the command runs.'
