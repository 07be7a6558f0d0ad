/** The two binary interfaces of MPI. MPICH's is also that of Intel MPI, MVAPICH and Cray MPICH. */
export type Family = 'MPICH' | 'Open MPI';

/** What the launcher tells a process through its environment. */
export interface Launch {
  readonly family: Family;
  readonly rank: number;
  /** A PMIx launcher does not say. */
  readonly size?: number;
}

/** Undefined for a process that was started directly. */
export function detectLaunch(env: NodeJS.ProcessEnv): Launch | undefined {
  if (env.OMPI_COMM_WORLD_SIZE !== undefined) {
    return { family: 'Open MPI', rank: Number(env.OMPI_COMM_WORLD_RANK), size: Number(env.OMPI_COMM_WORLD_SIZE) };
  }
  if (env.PMI_SIZE !== undefined) return { family: 'MPICH', rank: Number(env.PMI_RANK), size: Number(env.PMI_SIZE) };
  if (env.PMIX_RANK !== undefined) return { family: 'Open MPI', rank: Number(env.PMIX_RANK) };
  return undefined;
}

const LINUX_NAMES: Record<Family, string[]> = {
  MPICH: ['libmpich.so.12', 'libmpi.so.12'],
  'Open MPI': ['libmpi.so.40'],
};

/** The files to try, in order. The bare libmpi.so is not among them: it may belong to either family. */
export function libraryNames(launch: Launch | undefined, platform: string): string[] {
  const families: Family[] = launch === undefined ? ['MPICH', 'Open MPI'] : [launch.family];
  if (platform !== 'darwin') return families.flatMap((family) => LINUX_NAMES[family]);
  const files = families.map((family) => `libmpi.${family === 'MPICH' ? 12 : 40}.dylib`);
  return files.flatMap((file) => [file, `/opt/homebrew/lib/${file}`, `/usr/local/lib/${file}`]);
}

export function installAdvice(launch: Launch | undefined): string {
  const packages = { MPICH: 'MPICH (apt install mpich)', 'Open MPI': 'Open MPI (apt install openmpi-bin)' };
  const wanted = launch === undefined ? Object.values(packages).join(' or ') : packages[launch.family];
  return `Install ${wanted}, or set ORTHOKIT_MPI_LIBRARY to the path of your MPI library.`;
}
