// The sparse factorization P·S·(A − σM)·S·Pᵀ = L·D·Lᵀ of a symmetric matrix, definite or not: analyze once, then
// factor for any number of shifts.

export { analyzeLdl, type LdlAnalysis } from './analysis';
export { factorLdl, type LdlFactor } from './multifrontal';
