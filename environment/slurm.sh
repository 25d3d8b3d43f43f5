#!/usr/bin/env bash
# A private one-node Slurm on loopback, to try `tune --on slurm`. It keeps everything in DIR, and touches no system configuration.
#   eval "$(environment/slurm.sh start DIR)"    environment/slurm.sh stop DIR
set -euo pipefail
PATH=$PATH:/usr/sbin
[ $# -eq 2 ] && [[ $1 == start || $1 == stop ]] || { echo "usage: $0 start|stop DIR" >&2; exit 2; }
mkdir -p "$2"
dir=$(cd "$2" && pwd)
export SLURM_CONF=$dir/slurm.conf

stop() {
  [ -f "$dir/slurmctld.pid" ] && timeout 10 scancel --user="$(id -un)" 2> /dev/null || true
  for daemon in slurmd slurmctld munged; do
    pid=$(cat "$dir/$daemon.pid" 2> /dev/null) || continue
    # A stale file may name another process by now.
    if grep -qaF "$dir/" "/proc/$pid/cmdline" 2> /dev/null; then
      kill "$pid"
      for _ in $(seq 50); do grep -qa . "/proc/$pid/cmdline" 2> /dev/null || break; sleep 0.1; done
    fi
    rm -f "$dir/$daemon.pid"
  done
}

free_port() {
  while port=$((20000 + RANDOM % 10000)); grep -qsi ":$(printf '%04X' "$port") " /proc/net/tcp /proc/net/tcp6; do :; done
  echo "$port"
}

stop
[ "$1" = start ] || exit 0
[[ $dir =~ ^[A-Za-z0-9/._-]+$ ]] || { echo "Slurm's configuration cannot hold the path '$dir'. Give one of letters, digits, dots and dashes." >&2; exit 2; }
for program in munged slurmctld slurmd sbatch; do
  command -v $program > /dev/null || { echo "$program is missing. On Debian: apt-get install munge slurmctld slurmd slurm-client" >&2; exit 2; }
done

host=$(hostname -s)
mkdir -p "$dir/state" "$dir/spool"
(umask 077 && head -c 1024 /dev/urandom > "$dir/munge.key")
cat > "$SLURM_CONF" << END
ClusterName=private
SlurmctldHost=$host(127.0.0.1)
SlurmctldPort=$(free_port)
SlurmdPort=$(free_port)
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=$(id -un)
SlurmdUser=$(id -un)
AuthInfo=socket=$dir/munge.socket
StateSaveLocation=$dir/state
SlurmdSpoolDir=$dir/spool
SlurmctldPidFile=$dir/slurmctld.pid
SlurmdPidFile=$dir/slurmd.pid
SlurmctldLogFile=$dir/slurmctld.log
SlurmdLogFile=$dir/slurmd.log
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
ReturnToService=2
NodeName=$host NodeAddr=127.0.0.1 CPUs=$(nproc) RealMemory=$(awk '/MemTotal/ { print int($2 / 1024) }' /proc/meminfo)
PartitionName=main Nodes=ALL Default=YES MaxTime=INFINITE State=UP
END

{
  munged --force --key-file="$dir/munge.key" --socket="$dir/munge.socket" --pid-file="$dir/munged.pid" --log-file="$dir/munged.log" --seed-file="$dir/munged.seed"
  slurmctld -c -f "$SLURM_CONF"
  slurmd -c -f "$SLURM_CONF" -N "$host"
} < /dev/null > "$dir/start.log" 2>&1 || { cat "$dir/start.log" >&2; stop; exit 1; }

for _ in $(seq 60); do
  if [ "$(sinfo --noheader --format=%t 2> /dev/null)" = idle ]; then
    echo "export SLURM_CONF=$SLURM_CONF"
    exit 0
  fi
  sleep 0.5
done
echo "Slurm did not come up. Its logs are in $dir." >&2
stop
exit 1
