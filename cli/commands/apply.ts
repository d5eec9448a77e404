import { command, type Register } from '../command.js';

export const apply: Register = (payloom, session) => {
  command(payloom, 'apply', 'Migrate the database and apply payloom.yaml', 'apply').action(async () => {
    const { applySettings, readSettingsFile } = await import('../../activities/settings/apply.js');
    const settings = await readSettingsFile(session.environment.settingsPath);
    const changed = await applySettings(
      await session.db({ migrating: true }),
      session.vault,
      settings,
      session.environment.today,
    );
    session.answer({
      json: { changed },
      text: changed ? 'The settings are applied.' : 'The settings were applied already.',
      next: 'payloom area list',
    });
  });
};
