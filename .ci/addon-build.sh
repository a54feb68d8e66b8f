# Sourced before each npm install that the checks make.
#
# better-sqlite3 12 is compiled for the clone, and for the packed install on Node 20. ccache makes
# all but the first quick. -O1 compiles far sooner than the default -O3; no check is timed.
export npm_config_build_from_source=better-sqlite3 JOBS=max CFLAGS=-O1 CXXFLAGS=-O1
if type -P ccache >/dev/null; then
  export CC='ccache cc' CXX='ccache c++'
fi
