import type { Status } from './status.js';

/** What an operator most likely types next. */
export function nextCommand(id: number, status: Status, closed: boolean): string {
  if (closed) return 'payloom process list';
  switch (status) {
    case 'stopped':
      return `payloom process continue ${id}`;
    case 'incorrect':
      return `payloom process people ${id}`;
    case 'successful':
      return `payloom report register --process ${id}`;
    case 'pending':
    case 'running':
      return `payloom process watch ${id}`;
    default:
      return `payloom process repeat ${id}`;
  }
}
