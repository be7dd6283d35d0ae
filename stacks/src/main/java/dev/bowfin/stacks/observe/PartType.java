package dev.bowfin.stacks.observe;

/**
 * A kind of part of a conversation, such as a Transfer, Block, transaction or SDU.
 *
 * @param noun the specification's word
 * @param bracketed whether a sequence diagram draws a bracket beside its frames
 */
public record PartType(String noun, boolean bracketed) {}
