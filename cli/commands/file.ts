import { exportAgain } from '../../activities/files/export.js';
import { markSent } from '../../activities/files/store.js';
import type { Register } from '../command.js';
import { command, noun, wholeNumber } from '../command.js';

export const file: Register = (payloom, session) => {
  const parent = noun(payloom, 'file', 'Bank files, journals and other files that processes wrote');
  const onFile = (name: string, description: string) =>
    command(parent, name, description, `file ${name} 1`).argument('<file>', 'its number', wholeNumber);

  onFile('sent', 'Record that a file went to the bank or the ledger. It can no longer be rolled back').action(
    async (id) => {
      const path = await markSent(await session.db(), id);
      session.answer({
        json: { file: id, path, status: 'sent' },
        text: `${path} is marked as sent.`,
        next: 'payloom process list',
      });
    },
  );

  onFile('export', 'Write a file again from the database, byte for byte')
    .option('--out <path>', 'by default where it was first written')
    .action(async (id, { out }) => {
      const { path, sha256 } = await exportAgain(
        await session.db(),
        session.vault,
        id,
        out && session.path(out),
      );
      session.answer({
        json: { file: id, path, sha256 },
        text: `Wrote ${path}`,
        next: `payloom file sent ${id}`,
      });
    });
};
