name: provider-results
description: Takes in a provider's results for a period whose master data it was sent, posts them and closes the period.
selection: { program: provider }
steps:
  - id: arrival
    breakpoint: { providerAwaits: results }
    instructions: Continue once the results file is in its folder.
    notify: [payroll-team]
  - { id: import, program: provider-import, notify: [payroll-team] }
  - { id: compare, program: provider-reconcile, notify: [payroll-team] }
  - id: mismatches
    breakpoint: { providerAwaits: decision }
    instructions: See them with "payloom provider results". Accept each or set it aside, and repeat the process.
    notify: [payroll-team]
  - { id: release, program: provider-release, notify: [payroll-team] }
  - id: review
    breakpoint: { providerAwaits: payment }
    instructions: Check the totals. Continuing releases the money.
    deadline: bank-cut-off
    notify: [payroll-team]
  - { id: prepayments, program: prepayments, setSize: 1000, notify: [payroll-team] }
  - { id: payment-file, program: payment-file, after: [prepayments], notify: [payroll-team] }
  - { id: posting, program: posting, after: [prepayments], notify: [payroll-team] }
  - { id: reconcile, program: reconcile, after: [payment-file, posting], notify: [payroll-team] }
  - { id: close, program: close-period, notify: [payroll-team] }
