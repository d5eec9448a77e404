/** A fault in one person's data. It makes that person incorrect and holds up nobody else. */
export class DataFault extends Error {
  override readonly name = 'DataFault';

  constructor(
    readonly code: string,
    message: string,
    readonly remedy: string,
  ) {
    super(message);
  }
}
