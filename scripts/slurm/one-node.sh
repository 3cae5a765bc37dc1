#!/usr/bin/env bash
# usage: scripts/slurm/one-node.sh COMMAND...
#
# Runs COMMAND, as root, beside a one-node Slurm that lives in a temporary folder.
# They get a network of their own, with only loopback in it, and a process tree of
# their own, which the kernel ends when COMMAND does or after 15 minutes. Any
# Slurm or MUNGE of the machine's is left alone.
set -euo pipefail
export PATH=$PATH:/usr/sbin

if (($$ != 1)); then
	sudo=()
	[[ $(id -u) == 0 ]] || sudo=(sudo)
	exec "${sudo[@]}" timeout --foreground --signal=KILL 15m \
		unshare --net --uts --pid --mount-proc --fork --kill-child "$0" "$@"
fi
trap 'exit 130' INT TERM # which the first process of a tree otherwise ignores

ip link set lo up
# Slurm resolves names with AI_ADDRCONFIG, which fails if 127.0.0.1 is the only address.
ip address add 127.0.0.2/8 dev lo
hostname localhost
home=/run/slurm-test
mount -t tmpfs -o mode=755 none /run # private, and gone with the tree however that ends
mkdir -p "$home"/{state,spool,tmp}

export SLURM_CONF=$home/slurm.conf TMPDIR=$home/tmp
cat >"$SLURM_CONF" <<EOF
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$home/munge.socket,cred_expire=5
StateSaveLocation=$home/state
SlurmdSpoolDir=$home/spool
SlurmctldPidFile=$home/slurmctld.pid
SlurmdPidFile=$home/slurmd.pid
ProctrackType=proctrack/linuxproc
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=sched_interval=2,batch_sched_delay=0
SlurmdParameters=config_overrides
# A job that dies of SIGKILL goes back in the queue, as after the loss of a node.
RequeueExit=137
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2 RealMemory=8192
PartitionName=test Nodes=localhost Default=YES
EOF

mungekey --create --keyfile "$home/munge.key"
munged --key-file "$home/munge.key" --socket "$home/munge.socket" \
	--pid-file "$home/munged.pid" --seed-file "$home/munged.seed" --log-file "$home/munged.log"
slurmctld -D &>"$home/slurmctld.log" &
slurmd -D &>"$home/slurmd.log" &

while ((SECONDS < 30)); do
	if [[ $(timeout 5 sinfo --noheader --format=%T 2>/dev/null) == idle ]]; then
		"$@"
		exit
	fi
	sleep 0.5
done
echo "Slurm did not start:" >&2
tail "$home"/*.log >&2
exit 1
