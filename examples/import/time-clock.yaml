# payloom import time time-clock.txt --profile time-clock.yaml
name: time-clock
version: "1"
kind: time
skip: { startingWith: [HDR, TRL] }
columns:
  employee_number: { start: 4, length: 6 }
  date: { start: 10, length: 8 }
  wage_type: { start: 18, length: 3 }
  hours: { start: 21, length: 5 }
translate:
  wage_type: { REG: REGULAR, VAC: VACATION }
impliedDecimals: { hours: 2 }
