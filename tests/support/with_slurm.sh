#!/usr/bin/env bash
# Runs a command beside a throw-away Slurm on this machine. Start it as root under `unshare -nm`: only loopback exists.
set -euo pipefail
folder=$(mktemp -d)
chmod 755 "$folder"
trap 'kill $(jobs -p); wait; rm -rf "$folder"' EXIT
host=$(hostname -s)

ip link set lo up
ip address add 127.0.0.2/8 dev lo # without a second address, names do not resolve
mungekey -c -k "$folder/munge.key"
cat >"$folder/slurm.conf" <<END
ClusterName=test
SlurmctldHost=$host(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$folder/munge.sock
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
StateSaveLocation=$folder/state
SlurmdSpoolDir=$folder/spool
SlurmctldPidFile=$folder/controller.pid
SlurmdPidFile=$folder/node.pid
ProctrackType=proctrack/linuxproc
SelectType=select/cons_tres
SelectTypeParameters=CR_Core_Memory
SchedulerParameters=batch_sched_delay=0
SlurmdParameters=config_overrides
JobCompType=jobcomp/filetxt
JobCompLoc=$folder/finished.log
NodeName=$host NodeAddr=127.0.0.1 CPUs=4 RealMemory=8000
PartitionName=main Nodes=ALL Default=YES State=UP
END
mount --bind "$folder" /etc/slurm # the executor plugin drops SLURM_CONF

munged -F --key-file "$folder/munge.key" --socket "$folder/munge.sock" --pid-file "$folder/munge.pid" \
    --seed-file "$folder/munge.seed" 2>"$folder/munge.log" &
for _ in {1..600}; do [ -S "$folder/munge.sock" ] || sleep 0.1; done
slurmctld -D 2>"$folder/controller.log" &
slurmd -D 2>"$folder/node.log" &
for _ in {1..240}; do [ "$(sinfo -h -o %t 2>/dev/null)" = idle ] && break || sleep 0.5; done
[ "$(sinfo -h -o %t)" = idle ] || { tail "$folder"/*.log; exit 1; }

"$@"
# Not from squeue, which forgets a job five minutes after its end.
echo "Slurm ran $(grep -c JobState=COMPLETED "$folder/finished.log") jobs."
