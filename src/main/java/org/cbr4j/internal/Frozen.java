package org.cbr4j.internal;

/**
 * An array that will never change, and that no user holds. The API copies every other array, but
 * takes this one as it is: a volume would otherwise be held several times over.
 */
@SuppressWarnings("ArrayRecordComponent") // It is never compared.
public record Frozen(double[] values) {}
