// Reads an ACH file with moov-io/ach, validates it, and prints its control totals.
package main

import (
	"encoding/json"
	"log"
	"os"

	"github.com/moov-io/ach"
)

func main() {
	file, err := ach.ReadFile(os.Args[1])
	if err == nil {
		err = file.Validate()
	}
	if err != nil {
		log.Fatal(err)
	}
	json.NewEncoder(os.Stdout).Encode(map[string]int{
		"records": file.Control.EntryAddendaCount,
		"debit":   file.Control.TotalDebitEntryDollarAmountInFile,
		"credit":  file.Control.TotalCreditEntryDollarAmountInFile,
	})
}
