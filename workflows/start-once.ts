/** Waits for a child's start. Says false if one with its ID is running already. */
export function startOnce(start: Promise<unknown>): Promise<boolean> {
  return start.then(
    () => true,
    (error) =>
      error instanceof Error && error.name === 'WorkflowExecutionAlreadyStartedError'
        ? false
        : Promise.reject(error),
  );
}
