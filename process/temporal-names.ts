/** Prefixed with the task queue, so that several installations can share a namespace. */
export function processWorkflowId(taskQueue: string, processId: number): string {
  return `${taskQueue}-process-${processId}`;
}

export const commandUpdateName = 'command';

/** Makes a process's workflow look at the database again. */
export const wakeSignalName = 'wake';

export const searchAttributes = {
  model: { name: 'PayloomModel', type: 'KEYWORD' },
  area: { name: 'PayloomArea', type: 'KEYWORD' },
  period: { name: 'PayloomPeriod', type: 'KEYWORD' },
  status: { name: 'PayloomStatus', type: 'KEYWORD' },
  step: { name: 'PayloomStep', type: 'KEYWORD_LIST' },
} as const;

/** Temporal shows summaries and details as Markdown. */
export function markdownText(text: string): string {
  return text.replace(/\s+/g, ' ').replace(/[\\`*_[\]<>|#~!&]|(?<=\w):(?=\/\/)/g, '\\$&');
}

export function processSummary({ id, name }: { id: number; name: string }): string {
  return markdownText(`Process ${id}: ${name.slice(0, 120)}`);
}
