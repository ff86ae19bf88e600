"""From a lender's file to the loans and the columns that models may learn from."""
