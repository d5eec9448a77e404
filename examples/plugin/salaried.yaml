# Add plugin.ts under plugins in payloom.yaml, run "payloom up", then "payloom model activate salaried.yaml".
name: salaried
description: Calculates the salaried staff, stops for unusually high pay, and lists their net pay.
selection: { program: salaried-staff }
steps:
  - { id: calculate, program: payroll, setSize: 500 }
  - { id: high-pay, breakpoint: { anyNetAbove: 10000 } }
  - { id: list, program: net-pay-list }
