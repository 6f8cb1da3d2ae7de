#!/bin/bash
# Tests `anypath sweep --slurm` against a real Slurm, which it starts on loopback and stops again.
# Usage: tests/slurm.sh PATH-OF-ANYPATH
# Needs the Debian packages slurmctld, slurmd, slurm-client and munge.
set -euo pipefail

anypath=$(realpath "${1:?usage: $0 PATH-OF-ANYPATH}")
PATH=$PATH:/usr/sbin
cluster=$(mktemp -d)
daemons=()

fail() {
    echo "FAILED: $*" >&2
    exit 1
}

stop() {
    local status=$?
    if ((status != 0)); then
        tail -n 20 "$cluster"/*.log >&2 || true
    fi
    if ((${#daemons[@]} == 3)); then
        timeout 5 scancel --user="$(id -un)" || true
    fi
    if ((${#daemons[@]} > 0)); then
        kill "${daemons[@]}" 2>/dev/null || true
        wait "${daemons[@]}" || true
    fi
    rm -rf "$cluster"
}
trap stop EXIT

# Repeats a command until it succeeds.
await() {
    local end=$((SECONDS + 90))
    until "$@"; do
        ((SECONDS < end)) || fail "gave up waiting for: $*"
        sleep 0.3
    done
}

prints() {
    local wanted=$1 output
    shift
    output=$("$@" 2>&1) || true
    [[ $output == *"$wanted"* ]]
}

expect() {
    local wanted=$1 output
    shift
    output=$("$@" 2>&1) || true
    [[ $output == *"$wanted"* ]] || fail "'$*' printed, instead of '$wanted':"$'\n'"$output"
}

# A port below the ephemeral range that the kernel lists no socket on.
free_port() {
    local port=$(($1 + RANDOM % 4000))
    while grep -qsi ":$(printf %04x "$port") " /proc/net/tcp /proc/net/tcp6; do
        port=$((port + 1))
    done
    echo "$port"
}

start_cluster() {
    # Nothing of a real cluster may reach the commands below.
    unset "${!SLURM_@}" "${!SBATCH_@}" "${!SQUEUE_@}" "${!SCANCEL_@}" "${!SCONTROL_@}"
    export SLURM_CONF=$cluster/slurm.conf
    chmod 755 "$cluster"
    mkdir "$cluster/state" "$cluster/spool"
    (umask 077 && head -c 128 /dev/urandom >"$cluster/munge.key")
    cat >"$SLURM_CONF" <<END
ClusterName=anypath
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort=$(free_port 20000)
SlurmdPort=$(free_port 25000)
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=$(id -un)
SlurmdUser=$(id -un)
AuthInfo=socket=$cluster/munge.socket
StateSaveLocation=$cluster/state
SlurmdSpoolDir=$cluster/spool
SlurmctldPidFile=$cluster/slurmctld.pid
SlurmdPidFile=$cluster/slurmd.pid
MailProg=/bin/true
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
DefMemPerCPU=100
SlurmdParameters=config_overrides
SchedulerParameters=batch_sched_delay=0,sched_interval=1,max_array_tasks=3
MaxArraySize=5
ReturnToService=2
NodeName=localhost NodeAddr=127.0.0.1 CPUs=4 RealMemory=4000
PartitionName=main Nodes=localhost Default=YES State=UP
PartitionName=other Nodes=localhost State=UP
END
    munged --foreground --force --key-file="$cluster/munge.key" --socket="$cluster/munge.socket" \
        --pid-file="$cluster/munge.pid" --seed-file="$cluster/munge.seed" \
        >"$cluster/munged.log" 2>&1 &
    daemons+=($!)
    await test -S "$cluster/munge.socket"
    slurmctld -D -i >"$cluster/slurmctld.log" 2>&1 &
    daemons+=($!)
    slurmd -D -N localhost >"$cluster/slurmd.log" 2>&1 &
    daemons+=($!)
    await prints idle sinfo --noheader --format=%T
}

queue_is_empty() {
    [[ -z $(squeue --noheader) ]]
}

same_as_local() {
    "$anypath" sweep "$1.toml" --out "$1.local" >/dev/null
    diff -r --exclude=runs --exclude=slurm "$1.local" "$1.results" || fail "$1: Slurm's results differ"
}

for program in munged slurmctld slurmd sbatch; do
    command -v "$program" >/dev/null || fail "$program is not installed"
done
start_cluster

# The folder's name holds what shells and Slurm's file patterns treat specially.
mkdir "$cluster/it's 100%a \$HOME"
cd "$cluster/it's 100%a \$HOME"

echo "A held array has the limits asked for, and cannot be submitted twice"
cat >ideal.toml <<'END'
format = 1
engine = "ideal"
repetitions = 5
[parameters]
layout = "random"
diagonal = 400
nodes = [10, 20]
algorithm = ["exor", "optimal"]
packets = 20
END
expect "sbatch submitted nothing" "$anypath" sweep ideal.toml --slurm --partition absent
expect "in 3 tasks" "$anypath" sweep ideal.toml --slurm --partition other --time 7 --mem 300M --sbatch=--hold
expect "other 7:00 300M 0-2" squeue --noheader --format="%P %l %m %K"
expect "3 tasks of job" env SQUEUE_PARTITION=main "$anypath" sweep ideal.toml --status
expect "still in the queue" "$anypath" sweep ideal.toml --slurm

echo "A cancelled task's runs are missing, and only they are submitted again"
job=$(squeue --noheader --format=%F)
scancel "${job}_1"
mv ideal.toml aside.toml
scontrol release "${job}_0" "${job}_2"
await queue_is_empty
mv aside.toml ideal.toml
expect "13 done, 0 disconnected, 0 failed, 7 missing" "$anypath" sweep ideal.toml --status
"$anypath" sweep ideal.toml --collect >/dev/null 2>&1 && fail "an unfinished campaign was collected without complaint"
expect "Submitted 7 runs" "$anypath" sweep ideal.toml --slurm --tasks 2
await prints "nothing is in the queue" "$anypath" sweep ideal.toml --status
"$anypath" sweep ideal.toml --collect
same_as_local ideal
test -f ideal.results/slurm/1/task-0.log || fail "the first task has no log"

echo "--wait collects a program's results, and counts its failures"
cat >program.sh <<'END'
#!/bin/sh
[ "$2" = --RngRun=2 ] && [ -e broken ] && echo "out of order" >&2 && exit 1
echo "{\"sum\": $((${1#*=} + ${2#*=}))}"
END
chmod +x program.sh
cat >program.toml <<'END'
format = 1
engine = "program"
command = ["./program.sh"]
repetitions = 3
parameters.size = [10, 20]
END
touch broken
expect "2 failed, first at size=10 seed=2" "$anypath" sweep program.toml --slurm --wait
rm broken
"$anypath" sweep program.toml --slurm --wait
same_as_local program

echo "Slurm: all passed in $SECONDS s"
