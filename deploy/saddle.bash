# shellcheck shell=bash
# Bash completion for saddle. Commands, flags and choices are read from its help.

_saddle() {
    local program=$1 word=$2 previous=$3 command=${COMP_WORDS[1]} words
    if [[ $COMP_CWORD -eq 1 || $command == help ]]; then
        words=$("$program" --help | sed -n 's/^  \([a-z]*\) .*/\1/p')
    elif [[ $word == -* ]]; then
        words=$("$program" "$command" --help 2> /dev/null | sed -n 's/^  [-a-z, ]\{4\}\(--[a-z-]*\).*/\1/p')
    elif [[ $previous == --* ]]; then
        words=$("$program" "$command" --help 2> /dev/null |
            awk -v flag="$previous" '$1 == flag && $2 ~ /\|/ { gsub(/COUNT|\|/, " ", $2); print $2 }')
    elif [[ $command == generate ]]; then
        words="capacity commitment flow qap storage"
    elif [[ $command != solve && $command != submit && $command != jobs && $command != table && $command != whoami ]]; then
        words=$("$program" jobs 2> /dev/null | awk 'NR > 1 { print $1 }')
    fi
    mapfile -t COMPREPLY < <(compgen -W "${words:-}" -- "$word")
}

complete -o default -F _saddle saddle
