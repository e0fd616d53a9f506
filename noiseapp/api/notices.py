"""What a treasury's system needs: how much a notice owes, and a way to say that it was paid."""

from decimal import Decimal
from typing import cast

from django.core.exceptions import ValidationError
from rest_framework import serializers, status
from rest_framework.exceptions import NotFound
from rest_framework.parsers import JSONParser
from rest_framework.request import Request
from rest_framework.response import Response

from noiseapp.accounts.models import ApiKey
from noiseapp.accounts.roles import Scope
from noiseapp.api.base import View
from noiseapp.api.problems import ConflictError
from noiseapp.enforcement import payments, selectors, services
from noiseapp.enforcement.models import Notice, Payment


class PaymentSerializer(serializers.ModelSerializer):
    amount = serializers.DecimalField(14, 2, min_value=Decimal("0.01"))

    class Meta:
        model = Payment
        fields = ["reference", "amount", "paid_on"]


class NoticeSerializer(serializers.ModelSerializer):
    suspended = serializers.BooleanField(source="is_suspended")
    paid = serializers.DecimalField(14, 2)
    balance = serializers.DecimalField(14, 2)
    payment_due = serializers.SerializerMethodField()

    class Meta:
        model = Notice
        fields = ["number", "kind", "ground", "state", "suspended", "amount", "paid", "balance"]
        fields += ["served_on", "payment_due"]

    def get_payment_due(self, notice: Notice) -> str | None:
        due = None if notice.is_suspended or notice.recount else notice.payment_due
        return due.isoformat() if due else None


def _notice(number: str) -> Notice:
    if (notice := selectors.notices().filter(document__number=number).first()) is None:
        raise NotFound("No notice has this number.")
    return services.current(notice)


class NoticeDetail(View):
    scopes = (Scope.PAYMENTS,)

    def get(self, request: Request, number: str) -> Response:
        return Response(NoticeSerializer(_notice(number)).data)


class Payments(View):
    scopes = (Scope.PAYMENTS,)
    parser_classes = (JSONParser,)

    def post(self, request: Request, number: str) -> Response:
        notice, sent = _notice(number), PaymentSerializer(data=request.data)
        sent.is_valid(raise_exception=True)
        try:
            payment, is_new = payments.record(notice, **sent.validated_data, by=cast(ApiKey, request.auth))
        except ValidationError as refusal:
            if hasattr(refusal, "error_dict"):
                raise serializers.ValidationError(refusal.message_dict) from None
            raise ConflictError(refusal.messages[0]) from None
        answer = {**PaymentSerializer(payment).data, "notice": NoticeSerializer(_notice(number)).data}
        return Response(answer, status.HTTP_201_CREATED if is_new else status.HTTP_200_OK)
