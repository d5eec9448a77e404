import { defineSearchAttributeKey } from '@temporalio/common';
import { ApplicationFailure, ParentClosePolicy, startChild, workflowInfo } from '@temporalio/workflow';
import { processWorkflowId } from '../process/temporal-names.js';
import { activities } from './activities.js';
import { dispatchMessages } from './message.js';
import { payloomProcess } from './process.js';
import { startOnce } from './start-once.js';

const scheduledStart = defineSearchAttributeKey('TemporalScheduledStartTime', 'DATETIME');

/** What a Temporal Schedule starts. The process outlives it, so a waiting process never makes the schedule skip in silence. */
export async function payloomOccurrence(schedule: string): Promise<string> {
  const { firstExecutionRunId, startTime, taskQueue, typedSearchAttributes } = workflowInfo();
  const scheduledAt = typedSearchAttributes.get(scheduledStart) ?? startTime;
  const { process, outcome, alert, messageIds } = await activities(`Start ${schedule}`).startOccurrence(
    schedule,
    firstExecutionRunId,
    scheduledAt.getTime(),
  );
  await dispatchMessages(messageIds);
  if (alert) throw ApplicationFailure.nonRetryable(outcome, 'NotStarted');
  if (process) {
    const { processId, summary } = process;
    await startOnce(
      startChild(payloomProcess, {
        args: [processId],
        workflowId: processWorkflowId(taskQueue, processId),
        staticSummary: summary,
        parentClosePolicy: ParentClosePolicy.ABANDON,
      }),
    );
  }
  return outcome;
}
