/set mode cbr normal -quiet
/set prompt cbr "cbr> " "...> "
/set truncation cbr 4000
/set feedback cbr
