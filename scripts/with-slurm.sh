#!/bin/sh
# Runs a command beside a private one-node Slurm cluster on loopback, and stops the cluster after.
set -eu
PATH=$PATH:/usr/sbin

if [ "$(id -u)" != 0 ]; then
  echo "slurmd needs root: run this in a container or a virtual machine" >&2
  exit 1
fi
if ! { command -v slurmctld && command -v slurmd && command -v sbatch && command -v munged; } >/dev/null; then
  apt-get update
  DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends slurmctld slurmd slurm-client munge
fi

home=$(mktemp -d)
daemons=
stop() {
  scancel --me 2>/dev/null || true
  # shellcheck disable=SC2086
  kill $daemons 2>/dev/null || true
  wait
  rm -rf "$home"
}
trap stop EXIT
trap 'exit 1' INT TERM

chmod 755 "$home"
mkdir "$home/state" "$home/spool"
export SLURM_CONF="$home/slurm.conf"
cat >"$SLURM_CONF" <<CONF
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort=16817
SlurmdPort=16818
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthInfo=socket=$home/munge.socket
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SlurmdParameters=config_overrides
SchedulerParameters=batch_sched_delay=0,sched_interval=1
ReturnToService=2
MaxArraySize=4
MaxJobCount=100
MinJobAge=2
StateSaveLocation=$home/state
SlurmdSpoolDir=$home/spool
SlurmctldPidFile=$home/slurmctld.pid
SlurmdPidFile=$home/slurmd.pid
NodeName=node NodeHostname=localhost NodeAddr=127.0.0.1 CPUs=2 RealMemory=4000
PartitionName=main Nodes=node Default=YES
PartitionName=other Nodes=node
CONF

# Succeeds once its command does, within half a minute.
patiently() {
  for _ in $(seq 150); do
    "$@" && return
    sleep 0.2
  done
  cat "$home"/*.log >&2
  return 1
}
is_idle() { [ "$(sinfo --noheader --partition main --format %T 2>/dev/null)" = idle ]; }

(umask 077 && head -c 128 /dev/urandom >"$home/munge.key")
munged --foreground --force --socket "$home/munge.socket" --key-file "$home/munge.key" \
  --pid-file "$home/munge.pid" --seed-file "$home/munge.seed" >"$home/munge.log" 2>&1 &
daemons=$!
patiently test -S "$home/munge.socket"
slurmctld -D >"$home/slurmctld.log" 2>&1 &
daemons="$daemons $!"
slurmd -D -N node >"$home/slurmd.log" 2>&1 &
daemons="$daemons $!"
patiently is_idle
"$@"
