/** Debian's launchers, with the options that keep a job on loopback and shared memory. */
export const LAUNCHERS = {
  mpich: {
    program: 'mpiexec.mpich',
    options: '-launcher fork -iface lo -hosts 127.0.0.1',
    env: { UCX_TLS: 'self,sm' },
  },
  openmpi: {
    program: 'mpiexec.openmpi',
    options: '--oversubscribe --mca plm isolated --mca pml ob1 --mca btl self,vader --mca oob_tcp_if_include lo',
    env: { OMPI_ALLOW_RUN_AS_ROOT: '1', OMPI_ALLOW_RUN_AS_ROOT_CONFIRM: '1', OMPI_MCA_osc: 'sm' },
  },
};

export function launchCommand(launcher: keyof typeof LAUNCHERS, ranks: number, command: string[]) {
  const { program, options, env } = LAUNCHERS[launcher];
  return { program, args: [...options.split(' '), '-n', String(ranks), ...command], env };
}
