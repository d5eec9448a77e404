# For the City of Chicago's "Current Employee Names, Salaries, and Position Titles", with a column Employee No added.
name: city-roster
kind: employees
columns:
  employee_number: Employee No
  name: Name
  cost_center: Department
  pay_type: Salary or Hourly
  rate: [Annual Salary, Hourly Rate]
ignore: [Job Titles, Full or Part-Time, Typical Hours]
translate:
  pay_type: { SALARY: salaried, HOURLY: hourly }
constants: { payroll_area: biweekly, hire_date: 2020-01-06, work_state: IL }
