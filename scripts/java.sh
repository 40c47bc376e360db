# shellcheck shell=bash
# Builds the library and runs its JVM. The caller sets $root.
: "${root:?}"
cache=${CBR_CACHE:-${XDG_CACHE_HOME:-${HOME:-}/.cache}/cbr4j}
tools=$root/target/tools

is_package() {
  [ ! -f "$root/pom.xml" ]
}

die() {
  echo "cbr: $*" >&2
  exit 1
}

jdk_tool() {
  echo "${JAVA_HOME:+$JAVA_HOME/bin/}$1"
}

command -v "$(jdk_tool javac)" >/dev/null || die "a JDK, 17 or later, is needed: javac was not found"

# In an ASCII locale, Java cannot open a path with an accent in it.
if [ "$(uname)" = Linux ] && [ "$(locale charmap 2>/dev/null)" = ANSI_X3.4-1968 ]; then
  export LC_ALL=C.UTF-8
fi

java_options=(--add-modules=jdk.incubator.vector -XX:MaxRAMPercentage=60 -Djava.awt.headless=true -Dfile.encoding=UTF-8)
# JAVA_HOME names javac's own JDK from here on, also behind a shim, so that Maven and kernels use it.
if [ -z "${JAVA_HOME:-}" ]; then
  JAVA_HOME=$(dirname "$(dirname "$(readlink -f "$(command -v javac)" 2>/dev/null || echo .)")")
  [ -f "$JAVA_HOME/release" ] || JAVA_HOME=$(JAVA_HOME='' javac -J-XshowSettings:properties -version 2>&1 | sed -n 's/^ *java\.home = //p')
  export JAVA_HOME
fi
if grep -qsE '^JAVA_VERSION="(2[3-9]|[3-9][0-9])' "$JAVA_HOME/release"; then
  # ND4J uses both, and newer JVMs warn of that. A kernel may be started by an older one.
  java_options+=(-XX:+IgnoreUnrecognizedVMOptions --enable-native-access=ALL-UNNAMED --sun-misc-unsafe-memory-access=allow)
fi
# Large arrays are filled and walked faster in huge pages, for which NumPy asks too.
! grep -qsF '[madvise]' /sys/kernel/mm/transparent_hugepage/enabled || java_options+=(-XX:+UseTransparentHugePages)
if [ -n "${CBR_JAVA_OPTS:-}" ]; then
  read -ra extra_options <<<"$CBR_JAVA_OPTS"
  java_options+=("${extra_options[@]}")
fi

# A package may be read-only, so what it makes goes to the cache, apart for each place and JDK.
if is_package; then
  app=$root/lib
  archived=$cache/classes-$({ echo "$root" && ls -l "$app"/cbr4j-*.jar && cat "$JAVA_HOME/release"; } 2>/dev/null | cksum | cut -d' ' -f1)
else
  app=$root/target/app
  archived=$app
fi

# For the solving commands: the archived classes, and a collector that starts fast and whose heap
# grows no further than it must. A choice of your own, or a heap too small to divide so, stands.
command_options=("-XX:SharedArchiveFile=$archived/classes.jsa" -Xshare:auto -Xlog:cds=off -XX:-UsePerfData)
if ! [[ "${CBR_JAVA_OPTS:-} ${JAVA_TOOL_OPTIONS:-} ${JDK_JAVA_OPTIONS:-}" =~ GC|Heap|RAM|-Xm[ns]|-Xmx[0-9]{1,3}[mM]|-Xmx[0-9]+[kK] ]]; then
  command_options+=(-XX:+UseSerialGC -Xmn24m -Xms48m -XX:MinHeapFreeRatio=3 -XX:MaxHeapFreeRatio=100)
fi
# A command is over in seconds, and the compiler would spend half of them on inlining deeply.
command_options+=(-XX:MaxInlineLevel=8 -XX:InlineSmallCode=600 -XX:FreqInlineSize=100)
command_options+=(-XX:CompileCommand=quiet)
# The optimising compiler is the bottleneck, so it gives up at once on code that it would not repay.
for brief in sun.java2d org.jfree java.lang.invoke jdk.internal.{org,vm} jdk.incubator; do
  command_options+=("-XX:CompileCommand=MaxNodeLimit,$brief*::*,1")
done
# Vector loops crawl until they are compiled, so that is done early and once, while their callers wait.
for loops in org.cbr4j.internal.{fft.FloatLoops,fft.VectorDoubleLoops,simd.Vector{Band,Row,Step}Loops}; do
  command_options+=("-XX:CompileCommand="{"CompileThresholdScaling,$loops::*,0.05","BackgroundCompilation,$loops::*,false","dontinline,$loops::*"})
done

# The commit of a checkout, or that from which a package was made. Other copies have none.
commit() {
  if [ -e "$root/.git" ]; then
    git -C "$root" describe --always --dirty --exclude='*' 2>/dev/null || true
  elif [ -f "$app/commit" ]; then
    cat "$app/commit"
  fi
}

class_path() {
  printf '%s:' "$app"/*.jar
}

# It halves the time to a first image. If it fails, or the JDK changes, the JVM does without.
archive_classes() {
  local scratch=$archived/rehearsal-$$
  local java=("$(jdk_tool java)" --add-modules=jdk.incubator.vector -Djava.awt.headless=true -XX:+UseSerialGC -cp "$(class_path)")
  mkdir "$scratch"
  if "${java[@]}" "-XX:DumpLoadedClassList=$scratch/classes" org.cbr4j.cli.Rehearsal "$scratch" &&
    "${java[@]}" -Xshare:dump "-XX:SharedClassListFile=$scratch/classes" "-XX:SharedArchiveFile=$scratch/classes.jsa"; then
    mv -f "$scratch/classes.jsa" "$archived/"
  fi
  rm -rf "$scratch"
}

# A package has no build, so its first solving command does this.
archive_once() {
  if is_package && [ ! -d "$archived" ] && mkdir -p "$archived" 2>/dev/null; then
    [ ! -t 2 ] || echo "cbr: preparing to start faster from now on" >&2
    archive_classes >/dev/null 2>&1 </dev/null
  fi
}

is_built() {
  [ -f "$app/built" ] && [ -z "$(find "$root/pom.xml" "$root/src/main" -newer "$app/built" -print -quit)" ]
}

build() {
  is_package && return
  is_built && return
  command -v mvn >/dev/null || die "Maven is needed to build cbr4j: mvn was not found"
  mkdir -p "$root/target"
  (
    # Two commands started together must not build over each other.
    ! command -v flock >/dev/null || flock 9
    is_built && exit
    [ ! -t 2 ] || echo "cbr: building (the first time downloads about 230 MB)" >&2
    rm -rf "$app" "$tools" "$root"/target/cbr4j-*.jar
    touch "$root/target/started"
    mvn -B -q -f "$root/pom.xml" compile jar:jar dependency:copy-dependencies -DincludeScope=runtime \
      "-DoutputDirectory=$app" >"$root/target/build.log" 2>&1 </dev/null || {
      cat "$root/target/build.log" >&2
      die "the build failed"
    }
    cp "$root"/target/cbr4j-*.jar "$app/"
    archive_classes >>"$root/target/build.log" 2>&1 </dev/null
    mv "$root/target/started" "$app/built"
  ) 9>"$root/target/lock"
}

# The benchmarks and the study live with the tests, but need only the library.
build_tools() {
  "$(jdk_tool javac)" -proc:none -encoding UTF-8 -d "$tools" -cp "$app/*" "$root"/src/test/java/org/cbr4j/{bench,study}/*.java
}

# No option turns off the JVM's notice about the Vector API, so it is filtered out.
drop_incubator_notice() {
  trap '' INT TERM
  local line
  while IFS= read -r line; do
    case $line in
      'WARNING: Using incubator modules'*) break ;;
      *) printf '%s\n' "$line" ;;
    esac
  done
  exec cat
}

run_java() {
  [ ! -t 2 ] || java_options+=(-Dcbr.terminal=true)
  exec "$(jdk_tool java)" "${java_options[@]}" "$@" 2> >(drop_incubator_notice >&2)
}
