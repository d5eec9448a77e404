import { definePlugin, defineProgram, isAnyOf, z } from 'payloom';

export default definePlugin({
  programs: [
    defineProgram({
      name: 'probe',
      description: 'Fails for the people in the table "broken", and else records its visit',
      parameters: z.strictObject({}),
      worksOnPeople: true,
      splittable: true,
      async run({ db, employeeIds }) {
        await db
          .insertInto('visit')
          .values(employeeIds.map((id) => ({ id })))
          .execute();
        if (await db.selectFrom('broken').selectAll().where(isAnyOf('id', employeeIds)).executeTakeFirst())
          throw new Error('The line dropped.');
        return {};
      },
    }),
    defineProgram({
      name: 'idle',
      description: 'Does nothing',
      parameters: z.strictObject({}),
      worksOnPeople: true,
      splittable: true,
      run: async () => ({}),
    }),
  ],
});
