      * Writes 200 records to accounts.dat. cobol_test.go works out the same values.
       IDENTIFICATION DIVISION.
       PROGRAM-ID. WRITE-ACCOUNTS.
       ENVIRONMENT DIVISION.
       INPUT-OUTPUT SECTION.
       FILE-CONTROL.
           SELECT ACCOUNTS ASSIGN TO "accounts.dat"
               ORGANIZATION IS SEQUENTIAL.
       DATA DIVISION.
       FILE SECTION.
       FD  ACCOUNTS.
       COPY "account.cpy".
       WORKING-STORAGE SECTION.
       01  I                   PIC 999.
       01  AMOUNT              PIC S9(5)V99.
       PROCEDURE DIVISION.
           OPEN OUTPUT ACCOUNTS
           PERFORM VARYING I FROM 1 BY 1 UNTIL I > 200
               MOVE SPACES TO ACCOUNT
               SET IS-DETAIL TO TRUE
               MOVE I TO OWNER-ID VISITS (1)
      * These are a name and a city in Big5.
               MOVE X"A4FDA470A9FA" TO OWNER-NAME
               MOVE X"BB4FA55FA5ABA140" TO OWNER (19:8)
               MOVE 80 TO ROC-YEAR
               MOVE 101 TO MONTH-DAY
               COMPUTE AMOUNT = (I - 100) * 123.47
               MOVE AMOUNT TO ZONED-LAST ZONED-FIRST APART-LAST
                   APART-FIRST EDITED PAID (1) FULL-WORD
               COMPUTE PAID (2) = 0 - AMOUNT
               MOVE 999 TO VISITS (2)
               MOVE -1234567890123456789012345.678901 TO HUGE
               COMPUTE HALF-WORD = I - 100
               COMPUTE DOUBLE-WORD = 999999999999999000 + I
               WRITE ACCOUNT
           END-PERFORM
           CLOSE ACCOUNTS
           STOP RUN.
