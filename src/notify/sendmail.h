/* Gives a mail to a program with the command line of sendmail. */
#pragma once

#include "notify/letter.h"

enum handed {
    HANDED_OVER,
    HANDED_REFUSED,
    HANDED_NOT_STARTED,
    HANDED_PERHAPS, /* a signal ended the program */
};

/* Runs "PROGRAM -oi -f FROM -- TO..." without a shell. Unless it names a file, `program` is split
 * at blanks. Sets the error unless the mail is HANDED_OVER. */
enum handed sendmail_hand_over(const char *program, const struct letter *letter, const char *file,
                               struct error *error);
