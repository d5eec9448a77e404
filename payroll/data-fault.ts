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

export function fieldOfAccountFault({ code }: DataFault): 'routing_number' | 'account_number' {
  return code === 'BAD_ROUTING_NUMBER' ? 'routing_number' : 'account_number';
}
