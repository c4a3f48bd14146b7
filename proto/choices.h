#ifndef PROTO_CHOICES_H
#define PROTO_CHOICES_H

/* The position of `word` in a list like "json|csv|sol", or -1. */
int choice_index(const char *choices, const char *word);

#endif
