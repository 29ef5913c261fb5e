"""A broken rule, with its size."""

from deadhead.model.faults import Fault, Rule
from deadhead.model.instance import Instance
from deadhead.model.units import units_of
from deadhead.wording.figures import digits_to_tell, duration, length, moments, number


def describe_fault(instance: Instance, fault: Fault) -> str:
    units = units_of(instance)
    vehicle, request = instance.vehicle_ids[fault.vehicle], instance.request_ids[fault.request]
    digits = digits_to_tell(fault.value, fault.limit)
    match fault.rule:
        case Rule.NO_WAY:
            return (
                f"Vehicle {vehicle} has no way to travel a leg to, of or home from request "
                f"{request}: the distances don't connect its ends."
            )
        case Rule.PAYLOAD:
            return (
                f"Request {request} is too heavy for vehicle {vehicle} by {number(fault.size)}: "
                f"its weight is {number(fault.value, digits)} and the payload is "
                f"{number(fault.limit, digits)}."
            )
        case Rule.RANGE:
            return (
                f"Vehicle {vehicle} exceeds its range of {length(fault.limit, units, digits)} by "
                f"{length(fault.size, units)} on the charge whose last request is {request}."
            )
        case Rule.DUE:
            arrival, due = moments(fault.value, fault.limit, units)
            return (
                f"Request {request} is late by {duration(fault.size, units)}: "
                f"vehicle {vehicle} arrives at {arrival} and it is due at {due}."
            )
        case Rule.SHIFT_END:
            finish, end = moments(fault.value, fault.limit, units)
            return (
                f"Vehicle {vehicle} overruns its shift by {duration(fault.size, units)}: "
                f"it finishes at {finish} and the shift ends at {end}."
            )
