      * A record with every kind of field that zizu reads.
       01  ACCOUNT.
           05  KIND            PIC X.
               88  IS-DETAIL   VALUE 'D'.
           05  OWNER.
               10  OWNER-ID    PIC 9(6).
               10  OWNER-NAME  PIC X(12).
               10  CITY        PIC N(4).
           05  FILLER          PIC X(3).
           05  OPENED          PIC 9(7).
           05  OPENED-PARTS    REDEFINES OPENED.
               10  ROC-YEAR    PIC 999.
               10  MONTH-DAY   PIC 9(4).
           05  ZONED-LAST      PIC S9(5)V99.
           05  ZONED-FIRST     PIC S9(5)V99 SIGN LEADING.
           05  APART-LAST      PIC S9(5)V99 SIGN TRAILING SEPARATE.
           05  APART-FIRST     PIC S9(5)V99 SIGN LEADING SEPARATE.
           05  EDITED          PIC -(5)9.99.
           05  MONTHS          OCCURS 2 TIMES.
               10  PAID        PIC S9(6)V99 COMP-3.
               10  VISITS      PIC 9(3) COMP-3.
           05  HUGE            PIC S9(25)V9(6) PACKED-DECIMAL.
           05  BINARIES        USAGE COMP.
               10  HALF-WORD   PIC S9(4).
               10  FULL-WORD   PIC S9(7)V99.
               10  DOUBLE-WORD PIC 9(18).
           05  FILLER          PIC X(2).
