# shellcheck shell=bash
# A Slurm on this machine, for tests. Source it after setup.sh.
# It has no authentication, so it lives in a network namespace that holds only loopback.

need_slurm() {
  [ "$(id -u)" -eq 0 ] || fail "Slurm's daemons need root"
  need_packages slurmctld slurmd slurm-client iproute2
}

# Call it under `unshare --net --uts`. The daemons end with the script, and log to the folder $cluster.
start_slurm() {
  [ "$(ip -oneline link show up | wc -l)" -eq 0 ] || fail "--isolated is for a new network namespace only"
  ip link set lo up
  # Name lookups ignore IPv4 unless there is an address besides 127.0.0.1.
  ip address add 127.0.0.2/8 dev lo
  hostname localhost

  cluster=$(mktemp -d)
  mkdir "$cluster"/{state,spool}
  daemons=()
  trap 'kill "${daemons[@]}" 2>/dev/null || true; wait; rm -rf "$cluster"' EXIT
  export SLURM_CONF="$cluster/slurm.conf"
  cat >"$SLURM_CONF" <<CONF
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2
PartitionName=all Nodes=localhost Default=YES State=UP
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthType=auth/none
CredType=cred/none
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
SchedulerParameters=sched_interval=1,batch_sched_delay=0
MaxArraySize=3
StateSaveLocation=$cluster/state
SlurmdSpoolDir=$cluster/spool
SlurmctldPidFile=$cluster/slurmctld.pid
SlurmdPidFile=$cluster/slurmd.pid
CONF
  for daemon in slurmctld slurmd; do
    "/usr/sbin/$daemon" -D >"$cluster/$daemon.log" 2>&1 &
    daemons+=($!)
  done
}
