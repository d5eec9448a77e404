# payloom import employees hr-export.xlsx --profile hr-export.yaml
name: hr-export
version: "1"
kind: employees
sheet: Staff
columns:
  employee_number: Badge
  name: Worker
  hire_date: Started
  pay_type: Basis
  rate: [Annual, Hourly]
  cost_center: Team
ignore: [Manager]
pad: { employee_number: 4 }
translate:
  pay_type: { Exempt: salaried, Non-exempt: hourly }
defaults: { payroll_area: biweekly }
